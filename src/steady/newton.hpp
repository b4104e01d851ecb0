// Newton's method.
#pragma once

#include "steady/linearisation.hpp"
#include "terms/resolution.hpp"

namespace spin::detail {

struct Outcome {
  bool is_steady = false;
  double residual = HUGE_VAL;
  size_t steps = 0;
  bool runs_away = false;  ///< the residual falls only as the state grows
};

/// Near a solution, so that it gives up at the first sign of trouble; or anywhere.
enum class Guess { close, rough };

/// Moves `at`. A tolerance of 0 asks for what rounding and the grid allow.
Outcome newton(Family& family, Iterate& at, const Constraints& constraints, Guess guess,
               double tolerance = 0);

/// Whether a state that is steady with the totals' term is so without it.
bool holds_alone(Family& family, const Iterate& at, const Constraints& constraints,
                 const Outcome& outcome);

/// Against each unknown's variation.
Tails tails_of(const Iterate& at, std::span<const double> units);

}  // namespace spin::detail
