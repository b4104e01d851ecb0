#pragma once

#include "support/world.hpp"

namespace example {

/// The ranks of MPI_COMM_WORLD. MPI is initialised for as long as this lives.
class MpiWorld final : public World {
 public:
  MpiWorld(int& argc, char**& argv);
  MpiWorld(const MpiWorld&) = delete;
  MpiWorld& operator=(const MpiWorld&) = delete;
  ~MpiWorld() override;

  [[nodiscard]] bool is_first() const override { return rank_ == 0; }
  [[nodiscard]] spin::Grid grid(long long n) const override;
  [[nodiscard]] spin::Field<double> drawable(const spin::Field<double>& f) const override;
  [[nodiscard]] int largest(int value) const override;
  [[nodiscard]] std::string first_text(const std::string& text) const override;

 private:
  int rank_ = 0, size_ = 1;
};

}  // namespace example
