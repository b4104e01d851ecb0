// The choice of steps under a tolerance.
#pragma once

#include <algorithm>
#include <cmath>

namespace spin::detail {

/// A proportional-integral controller for an error estimate that goes as h⁴. Errors are given as
/// multiples of the tolerance.
struct Controller {
  /// The step to try with `remaining` to go to an output time. The last two share what is left.
  [[nodiscard]] double step_within(double remaining) const {
    return remaining <= h ? remaining : remaining < 2 * h ? remaining / 2 : h;
  }

  void accept(double taken, double error, double largest_step) {
    error = std::max(error, 1e-8);
    double factor = std::pow(aim / error, 0.9 / 4) * std::pow(previous_error / aim, 0.15 / 4);
    factor = std::clamp(factor, 0.2, just_rejected != 0 ? 1.0 : 4.0);
    just_rejected = 0;
    // A step that an output time cut short tells us nothing, unless it was still too long.
    if (taken < h && error < aim) return;
    previous_error = std::max(error, 1e-2);
    // Each change costs a factorisation, so small ones are not made.
    if (factor < 0.96 || factor > 1.08) h = std::min(taken * factor, largest_step);
  }

  void reject(double taken, double error) {
    h = taken * std::clamp(std::pow(aim / error, 0.25), 0.1, 0.9);
    just_rejected = 1;
  }

  static constexpr double aim = 0.65;

  // All are doubles, as a checkpoint holds them.
  double h = 0;
  double previous_error = aim;
  double just_rejected = 0;
};

}  // namespace spin::detail
