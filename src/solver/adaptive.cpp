// Steps under a tolerance.
#include <cmath>
#include <limits>

#include "solver/simulation.hpp"
#include "support/message.hpp"

namespace spin::detail {

void Simulation::start_adaptive() {
  error_ = dynamics_.make_state();
  sizes_ = dynamics_.norms(u_);
  yardstick_ = Yardstick(sizes_);
  const double guess = options_.dt > 0 ? options_.dt : std::max(1e-4, 1e-10 * std::abs(t_start()));
  controller_.h = std::min(guess, plan_.largest_step);
}

// Returns the error as a multiple of the tolerance, and the norms of the new state.
double Simulation::try_step(double h, std::vector<double>& sizes) {
  try {
    method_->step({.from = u_, .to = spare_, .t = time_, .h = h, .error = &error_});
  } catch (const NotFinite&) {
    return std::numeric_limits<double>::infinity();
  }
  sizes = dynamics_.norms(spare_);
  std::vector<double> larger = sizes_;
  // From a state of zero, no step is short enough to have a small relative error.
  if (*std::max_element(larger.begin(), larger.end()) > 0) {
    for (size_t i = 0; i < sizes.size(); ++i) larger[i] = std::max(larger[i], sizes[i]);
  }
  Yardstick on_trial = yardstick_;
  const double error = on_trial.relative(dynamics_.norms(error_), larger) / options_.tolerance;
  if (error <= 1) yardstick_ = on_trial;
  return error;
}

// A singularity need not shrink the step all the way to rounding: it can also hold it at a crawl.
void Simulation::require_progress(double h, int failures) {
  constexpr double steps_between_looks = 5000, least_progress = 1e-5;
  bool stuck = h < 64 * std::numeric_limits<double>::epsilon() * std::abs(time_) || failures == 40;
  if (steps_ >= milestone_.steps + steps_between_looks) {
    stuck = stuck || (h < plan_.largest_step &&
                      time_ - milestone_.time < least_progress * (time_ - t_start()));
    milestone_ = {steps_, time_};
  }
  if (stuck)
    blow_up(
        text("the step fell to ", rounded(h, 2), ", so the equation may have a singularity there"));
}

void Simulation::adaptive_step(double target) {
  if (sizes_.empty()) sizes_ = dynamics_.norms(u_);
  std::vector<double> sizes;
  Controller controller = controller_;  // a failure leaves ours as it was
  const double remaining = target - time_ - time_rounding_;
  for (int failures = 0;; ++failures, ++rejected_) {
    require_progress(controller.h, failures);
    const double h = controller.step_within(remaining), error = try_step(h, sizes);
    if (error > 1) {
      controller.reject(h, error);
      continue;
    }
    controller.accept(h, error, plan_.largest_step);
    controller_ = controller;
    std::swap(u_, spare_);
    dynamics_.holds(&u_);
    sizes_ = sizes;
    // A compensated sum, or equal steps would all round the same way.
    const double next = h == remaining ? target : time_ + (h + time_rounding_);
    time_rounding_ = h == remaining ? 0 : (h + time_rounding_) - (next - time_);
    moved_to(next);
    report_.time_error = std::max(report_.time_error, error * options_.tolerance);
    monitor_.check_resolution_if_due(u_, static_cast<size_t>(++steps_), time_);
    return;
  }
}

}  // namespace spin::detail
