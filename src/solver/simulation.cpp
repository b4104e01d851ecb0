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
  dynamics_.analyse(start, u_);
  monitor_.start(u_, time_);  // before dealiasing, which would hide what it removes
  dynamics_.dealias(u_);
  if (is_adaptive()) start_adaptive();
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

void Simulation::resumed() {
  const Accounting accounting(*this);
  monitor_.measure(u_);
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

void Simulation::aim_at(double t_end) {
  if (!is_adaptive())
    monitor_.aim_at(static_cast<size_t>((t_end - t_start()) / options_.dt + 0.01));
}

void Simulation::take(Step& step) {
  monitor_.before(step, *method_);
  try {
    method_->step(step);
  } catch (const NotFinite&) {
    blow_up("try a smaller dt, or set a tolerance");
  }
}

void Simulation::fixed_step() {
  Step step{u_, u_, time_of_step(steps_), options_.dt, static_cast<size_t>(steps_)};
  take(step);
  moved_to(time_of_step(++steps_));
  monitor_.after(step);
  monitor_.check_resolution_if_due(u_, step.index + 1, time_);
}

void Simulation::step_aside(double target) {
  const double t = time_of_step(steps_);
  Step step{u_, spare_, t, target - t, static_cast<size_t>(steps_), true};
  take(step);
  moved_to(target);
  is_aside_ = true;
  monitor_.after(step);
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
