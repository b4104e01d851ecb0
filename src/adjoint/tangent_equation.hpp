// The equation δ_t = F'(u(t)) δ, for a small change δ in a run u of u_t = F(u).
#pragma once

#include "adjoint/stored_run.hpp"

namespace spin::detail {

/// The run must outlive it.
Problem tangent_equation(StoredRun& run);

}  // namespace spin::detail
