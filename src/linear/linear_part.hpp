// Products with the linear part, L. They amplify the rounding in the modes that are no harmonics,
// so a solve or a filter must follow.
#pragma once

#include "terms/dynamics.hpp"

namespace spin::detail {

class LinearPart {
 public:
  /// Or else the wide polar filter can follow each Δ.
  enum class Poles { left, cleaned };

  explicit LinearPart(Dynamics& dynamics, Poles poles = Poles::left);

  /// out += Lx, on one panel of a state.
  void add(Task task, const double* x, double* out);

 private:
  Dynamics& dynamics_;
  std::map<Factors, DegreeProduct> products_;
  std::vector<size_t> filter_;
  std::vector<LinearTerm> terms_;  // by column, and then by power
  std::optional<Laplacian> laplacian_;
  Scratch scratch_;
};

}  // namespace spin::detail
