#pragma once

#include <spin/mpi.hpp>

#include "support/problems.hpp"

inline int world_rank() {
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  return rank;
}

inline int world_size() {
  int size = 0;
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  return size;
}

inline Grid shared_grid(int n, int m) { return spin::mpi::grid(MPI_COMM_WORLD, n, m); }

/// The largest difference between this rank's rows and the same rows of a whole field.
template <class T>
double local_distance(const Field<T>& shared, const Field<T>& whole) {
  const auto [first, count] = spin::mpi::local_rows(shared.grid());
  const std::size_t n = whole.grid().n();
  REQUIRE(shared.values().size() == count * n);
  double worst = 0;
  for (std::size_t i = 0; i < count * n; ++i) {
    worst = std::max(worst, std::abs(shared.values()[i] - whole.values()[first * n + i]));
  }
  return worst;
}

/// Rank 0's temporary folder, by the same name on all ranks.
class SharedFolder {
 public:
  SharedFolder() : path_(own_ / "") {
    path_.resize(4096);
    MPI_Bcast(path_.data(), 4096, MPI_CHAR, 0, MPI_COMM_WORLD);
    path_.resize(path_.find('\0'));
  }
  SharedFolder(const SharedFolder&) = delete;
  ~SharedFolder() { MPI_Barrier(MPI_COMM_WORLD); }

  std::string operator/(const std::string& name) const { return path_ + name; }

 private:
  TemporaryFolder own_;
  std::string path_;
};
