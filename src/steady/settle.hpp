// From the user's guess to a steady state, by every means.
#pragma once

#include "steady/newton.hpp"

namespace spin::detail {

/// Moves `at`, and sets the totals that it kept; or throws NotSteady.
Outcome settle(Family& family, Iterate& at, Totals& totals, double tolerance);

/// Those of `Scales`, for this state.
std::vector<double> units_of(const Iterate& at);

}  // namespace spin::detail
