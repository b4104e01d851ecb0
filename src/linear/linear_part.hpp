// Products with the linear part, L. They amplify the rounding in the modes that are no harmonics,
// so a solve or a filter must follow.
#pragma once

#include "terms/dynamics.hpp"

namespace spin::detail {

class LinearPart {
 public:
  explicit LinearPart(const Dynamics& dynamics);

  /// out += Lx, on one panel of a state.
  void add(Task task, const double* x, double* out);

 private:
  const Dynamics& dynamics_;
  std::vector<LinearTerm> terms_;  // by column, and then by power
  std::optional<Laplacian> laplacian_;
  Scratch scratch_;
};

}  // namespace spin::detail
