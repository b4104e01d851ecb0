#include "solver/simulation.hpp"

#include <chrono>
#include <cmath>
#include <limits>

#include "solver/wisdom.hpp"
#include "support/message.hpp"

namespace spin::detail {
namespace {

constexpr double epsilon = std::numeric_limits<double>::epsilon();

DynamicsOptions with_wisdom(const Plan& plan, const Options& options) {
  if (!options.wisdom.empty())
    load_wisdom(options.wisdom, layout_of(plan.grid), plan.dynamics.planning);
  return plan.dynamics;
}

}  // namespace

// Brings the report up to date at the end of a scope, however it ends.
class Simulation::Accounting {
 public:
  explicit Accounting(Simulation& simulation) : run_(simulation) {}
  Accounting(const Accounting&) = delete;
  Accounting& operator=(const Accounting&) = delete;

  ~Accounting() {
    Report& report = run_.report_;
    report.seconds +=
        std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
    report.steps = static_cast<long long>(run_.steps_);
    report.rejected_steps = static_cast<long long>(run_.rejected_);
    if (run_.options_.report != nullptr) *run_.options_.report = report;
  }

 private:
  Simulation& run_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

Simulation::Simulation(Problem problem, std::span<const SharedValues> start,
                       const Options& options) try
    : options_(options),
      plan_(make_plan(problem.data(), start, options)),
      dynamics_(std::move(problem), plan_.grid, with_wisdom(plan_, options)),
      monitor_(dynamics_, options_, report_),
      u_(dynamics_.make_state()),
      spare_(dynamics_.make_state()),
      time_(options.t_start) {
  const Accounting accounting(*this);
  report_.scheme = plan_.scheme;
  method_ = plan_.kind->make(dynamics_, plan_.method);
  if (is_adaptive()) {
    error_ = dynamics_.make_state();
    const double guess = std::max(1e-4, 1e-10 * std::abs(t_start()));
    controller_.h = std::min(options.dt > 0 ? options.dt : guess, plan_.largest_step);
  }
  dynamics_.analyse(start, u_);
  monitor_.check_resolution(u_, time_);
} catch (const NotFinite&) {
  fail(
      "a derivative in the equation is taken of something that is not finite; look for a "
      "division by zero, or the root or logarithm of a negative number");
}

bool Simulation::same_time(double a, double b) const {
  return std::abs(a - b) <= 4 * epsilon * std::max({std::abs(a), std::abs(b), std::abs(t_start())});
}

const std::vector<SharedValues>& Simulation::state() {
  if (state_.empty()) {
    const Accounting accounting(*this);
    const Modes& u = is_aside_ ? spare_ : u_;
    state_ = dynamics_.synthesise(u);
    monitor_.check_resolution(u, time_);
  }
  return state_;
}

void Simulation::moved_to(double t) {
  time_ = t;
  is_aside_ = false;
  state_.clear();
}

void Simulation::step() {
  const Accounting accounting(*this);
  is_adaptive() ? adaptive_step(std::numeric_limits<double>::infinity()) : fixed_step();
}

bool Simulation::approach(double target) {
  const Accounting accounting(*this);
  if (same_time(time_, target)) {
    time_ = target;
    return false;
  }
  if (is_adaptive()) {
    adaptive_step(target);
    return true;
  }
  const double next = time_of_step(steps_ + 1);
  if (next > target && !same_time(next, target)) {
    step_aside(target);
    return false;
  }
  fixed_step();
  if (same_time(time_, target)) time_ = target;
  return true;
}

void Simulation::fixed_step() {
  Step step{u_, u_, time_of_step(steps_), options_.dt, static_cast<size_t>(steps_)};
  monitor_.before(step, *method_);
  try {
    method_->step(step);
  } catch (const NotFinite&) {
    blow_up("try a smaller dt, or set a tolerance");
  }
  moved_to(time_of_step(++steps_));
  monitor_.after(step);
  monitor_.check_resolution_if_due(u_, step.index + 1, time_);
}

void Simulation::step_aside(double target) {
  const double t = time_of_step(steps_);
  try {
    method_->step({.from = u_, .to = spare_, .t = t, .h = target - t, .aside = true});
  } catch (const NotFinite&) {
    blow_up("try a smaller dt, or set a tolerance");
  }
  moved_to(target);
  is_aside_ = true;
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

void Simulation::adaptive_step(double target) {
  if (sizes_.empty()) sizes_ = dynamics_.norms(u_);
  std::vector<double> sizes;
  Controller controller = controller_;  // a failure leaves ours as it was
  for (int failures = 0;; ++failures, ++rejected_) {
    if (controller.h < 64 * epsilon * std::abs(time_) || failures == 40) {
      blow_up(text("the step fell to ", rounded(controller.h, 2),
                   ", so the equation may have a singularity there"));
    }
    const double h = controller.step_within(target - time_), error = try_step(h, sizes);
    if (error > 1) {
      controller.reject(h, error);
      continue;
    }
    controller.accept(h, error, plan_.largest_step);
    controller_ = controller;
    std::swap(u_, spare_);
    dynamics_.holds(&u_);
    sizes_ = sizes;
    moved_to(h == target - time_ ? target : time_ + h);
    report_.time_error = std::max(report_.time_error, error * options_.tolerance);
    monitor_.check_resolution_if_due(u_, static_cast<size_t>(++steps_), time_);
    return;
  }
}

void Simulation::blow_up(const std::string& remedy) const {
  const std::string term = explicit_laplacian(dynamics_.problem());
  const std::string hint =
      steps_ == 0 ? "check that the right-hand side is finite on the initial data; if it is, "
      : !term.empty()
          ? text("the likely cause is ", term, ", which is stepped explicitly (see describe); ")
          : "";
  throw BlowUp(
      text("spin: the solution blew up at t = ", time_, " (step ", static_cast<size_t>(steps_),
           ", ", to_string(plan_.scheme), is_adaptive() ? ", tolerance = " : ", dt = ",
           is_adaptive() ? options_.tolerance : options_.dt, "); ", hint, remedy),
      time_);
}

RunInfo Simulation::info(double t_end) const {
  const Problem::Data& problem = dynamics_.problem();
  RunInfo info{equation_text(problem),
               {},
               to_string(plan_.scheme),
               plan_.method.dt,
               options_.tolerance,
               t_start(),
               t_end,
               ranks().rank() == 0};
  for (size_t i = 0; i < problem.unknowns; ++i) info.unknowns.push_back(problem.terms[i].name);
  return info;
}

void Simulation::warn(const std::string& message) {
  const Accounting accounting(*this);
  monitor_.warn(message);
}

}  // namespace spin::detail
