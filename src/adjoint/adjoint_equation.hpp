// The equation λ_s = F'(u(-s))* λ, in the reversed time s = -t, for a run u of u_t = F(u, p). The
// star is the transpose in Re ∫ conj(a) b. Each input p adds the unknown g with g_s = (∂F/∂p)* λ.
#pragma once

#include "adjoint/stored_run.hpp"

namespace spin::detail {

struct AdjointEquation {
  /// Its unknowns are the run's, and then one for each input. That of a vector has the x, y
  /// and z of its gradient as layers, since a complex problem can have no vector unknown.
  Problem problem;
  /// The inputs that move a switch, by their places among the supplies. Their gradients are not
  /// whole.
  std::set<std::size_t> in_switches;
};

/// Its fixed steps count from `origin`. The run must outlive it.
AdjointEquation adjoint_equation(StoredRun& run, double origin);

}  // namespace spin::detail
