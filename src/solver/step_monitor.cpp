#include "solver/step_monitor.hpp"

#include <bit>
#include <cmath>

#include "linear/implicit.hpp"
#include "solver/noise_monitor.hpp"

namespace spin::detail {
namespace {

// ---- When to warn: of the relative error of one step, and of their sum. The second leaves a
// margin below 1%, as it is only an estimate. The step that is advised is `advice_margin` below
// both.
constexpr double step_limit = 1e-3, total_limit = 4e-3, advice_margin = 20;

// Errors below this many rounding floors are ignored.
constexpr double floors_in_error = 16;

// ---- When to estimate: at steps 0 and 3, which is IMEX-BDF4's first own step; then at 16, 32 and
// 64, since short runs end early and transients are fast; and then rarely enough to cost little.
constexpr size_t first_own_step = 3, first_routine_step = 16, usual_interval = 128;

// The end of each leg is watched too, unless the legs are shorter than this.
constexpr Count shortest_watched_leg = 12;

// So is any step in which a factor of the forcing has a fourth difference this much above its last.
constexpr double quickening = 4;

// ETDRK4 may start afresh so many times with no estimate before the user is told.
constexpr Count most_unjudged_restarts = 8;

// ---- Transients. For this many steps after a start or a jump, judgement may be put off.
constexpr Count transient_steps = 2 * ErrorLedger::delay;

// How fast errors fade takes some solves to find, so it is found only above this share of a limit.
constexpr double worth_following = 0.1;

// An unknown that grows by this factor between two estimates, with no forcing, carries its errors
// along.
constexpr double free_growth = 4;

// A new state is a fresh start for an unknown whose norm it changes by this factor.
constexpr double fresh_state = 10;

// ---- An explosion: growth by this factor, while the relative errors add up to 1.
constexpr double explosion = 1e6;

// A stage's weight in any scheme is at most this, and so is the effect of a jump that it meets.
constexpr double largest_weight = 8;

bool is_routine(size_t index) {
  return index % usual_interval == 0 || (index >= first_routine_step && std::has_single_bit(index));
}

}  // namespace

bool StepMonitor::Unknown::explodes(double now) const {
  return errors_since >= 1 && accurate_norm > 0 && now > explosion * accurate_norm && now > norm;
}

StepMonitor::StepMonitor(const Context& run)
    : run_(run),
      ledger_(run.dynamics.problem().unknowns),
      barriers_(run.dynamics),
      error_(run.dynamics.make_state()),
      second_error_(run.dynamics.make_state()) {}

void StepMonitor::start(const Modes& u, Count steps) {
  unknowns_.clear();
  for (const Size& size : run_.dynamics.sizes(u))
    unknowns_.push_back({Scale(size), size.norm(), size.norm()});
  ledger_ = ErrorLedger(unknowns_.size());
  barriers_.forget();
  interrupt();
  estimate_began_.reset();
  estimate_ended_ = forcing_jumped_ = steps;
  is_inaccurate_ = has_exploded_ = false;
  renew();
}

// In a nonlinear diffusive problem, the dynamics decide what becomes of an error, so a sum of them
// would tell nothing.
void StepMonitor::renew() {
  const Eigenvalues& eigenvalues = run_.plan.eigenvalues;
  const bool all_add_up = !eigenvalues.diffuses || run_.dynamics.character().is_linear;
  for (size_t i = 0; i < unknowns_.size(); ++i)
    unknowns_[i].errors_add_up = all_add_up || eigenvalues.has_waves[i];
  barriers_.renew();
  check_noise_against_linear_part(run_);
}

// What is known so far still holds, in proportion.
void StepMonitor::replace(const Modes& old, const Modes& u) {
  const std::vector<Size> before = run_.dynamics.sizes(old), after = run_.dynamics.sizes(u);
  for (size_t i = 0; i < unknowns_.size(); ++i) {
    Unknown& unknown = unknowns_[i];
    const double ratio = before[i].norm() > 0 ? after[i].norm() / before[i].norm() : 1;
    ledger_.rescale(i, ratio);
    unknown.norm *= ratio;
    unknown.accurate_norm *= ratio;
    if (!(ratio > 1 / fresh_state && ratio < fresh_state) || has_exploded_)
      unknown = {Scale(after[i]), after[i].norm(), after[i].norm(), 0, unknown.errors_add_up};
  }
  has_exploded_ = false;
  barriers_.forget();
  interrupt();
}

// With the warnings off, all that is looked for is an explosion.
bool StepMonitor::is_due(const Step& step, const Method& method, size_t span, Count steps) const {
  if (steps + static_cast<Count>(span) == last_step_ &&
      (is_inaccurate_ || !estimate_began_ || steps >= *estimate_began_ + shortest_watched_leg))
    return true;
  // A switch can trip in any step. And rosenbrock4's estimate costs next to nothing.
  if (run_.options.monitors &&
      (run_.dynamics.character().has_switches || method.symbol() != nullptr))
    return true;
  if (step.index < first_routine_step)
    return run_.options.monitors && (step.index == 0 || step.index == first_own_step);
  return is_routine(step.index);
}

bool StepMonitor::forcing_quickens(const Forcing::View& view) {
  quickest_.resize(view.fourth_differences.size());
  bool quickens = false;
  for (size_t f = 0; f < quickest_.size(); ++f) {
    if (view.fourth_differences[f] <= quickening * quickest_[f]) continue;
    quickest_[f] = view.fourth_differences[f];
    quickens = true;
  }
  return quickens;
}

void StepMonitor::before(Step& step, Method& method, const Forcing::View& view, Count steps,
                         bool is_kept) {
  if (run_.options.monitors) barriers_.start_unless_begun(step.from, step.t);
  if (is_kept && is_routine(step.index)) check_noise_against_step(run_, method, step);
  const size_t span = method.estimate_span(step.index);
  if (is_kept && step.index == 0 && ++unjudged_restarts_ > most_unjudged_restarts) {
    run_.warnings.once(
        "unjudged",
        "this scheme needs two whole steps in a row to estimate its error, but by t = ", step.t,
        " stops, data or new inputs have kept cutting them short; use ", scheme_option("ark4"),
        ", or a smaller ", option("dt"));
  }
  if (step.aside) {  // until a whole step has been judged, one to an output time is all there is
    if (span != 1 || (!is_kept && step.index > 0) || !run_.options.monitors) return;
    interrupt();
  }
  if (span_ == 0) {
    if (span == 0) return;
    has_quickened_ = forcing_quickens(view);
    if (step.index % usual_interval == 0) quickest_ = view.fourth_differences;
    if (!step.aside && !has_quickened_ && !is_due(step, method, span, steps)) return;
    span_ = span;
    estimate_began_ = steps;
  }
  step.error = &error_;
  if (span_ == 1) step.second_error = &second_error_;
  step.phase = phase_;
}

void StepMonitor::after(const Step& step, const Method& method, const Forcing::View& view,
                        Count steps) {
  const bool has_estimate = step.error != nullptr && ++phase_ == span_;
  if (!has_estimate && view.surprises.empty() && !ledger_.any_due(steps)) return;
  const std::vector<Size> sizes = run_.dynamics.sizes(step.to);
  const std::vector<double> floors =
      rounding_floors(run_.dynamics, run_.plan, sizes, step.h, method.symbol());
  if (has_estimate) {
    interrupt();
    record_estimate(step, sizes, floors, steps);
    check_barriers(step.to, step.t + step.h);
  }
  for (const Forcing::Surprise& surprise : view.surprises)
    record_surprise(step, surprise, floors, steps);
  for (size_t i = 0; i < sizes.size(); ++i) unknowns_[i].scale.pass(sizes[i]);
  warn(ledger_.settle(steps, scales(sizes), method), method);
}

void StepMonitor::look(const Modes& u, double t, const Method& method, Count steps) {
  check_barriers(u, t);
  if (ledger_.empty()) return;
  const std::vector<Size> sizes = run_.dynamics.sizes(u);

  warn(ledger_.preview(steps, estimate_ended_, scales(sizes), method), method);
}

std::vector<double> StepMonitor::scales(std::span<const Size> sizes) const {
  std::vector<double> result;
  for (size_t i = 0; i < sizes.size(); ++i) {
    const Scale& scale = unknowns_[i].scale;
    result.push_back(std::max({scale.of(sizes[i]), died_away * scale.variation, least_size}));
  }
  run_.dynamics.problem().pool_layers(result);
  return result;
}

// Zero where an error is rounding, or is one that the user accepts.
std::vector<double> StepMonitor::errors_in(const Modes& error, std::span<const double> floors) {
  std::vector<double> errors;
  for (const Size& size : run_.dynamics.sizes(error)) {
    const double least =
        std::max(floors_in_error * floors[errors.size()], run_.options.absolute_tolerance);
    errors.push_back(size.norm() <= least ? 0 : size.norm());
  }
  return errors;
}

// How much of each unknown's error the linear part keeps in a step, on average over the delay, from
// a few steps of the backward Euler method. That damps a wave by its frequency, so for waves the
// steps are shortened to suit their least decay. This overwrites `error`.
std::vector<double> StepMonitor::retentions(Modes& error, std::span<const double> errors) {
  constexpr size_t solves = 8;
  constexpr double least_share = 1e-9;    // less is the rounding of a right angle
  constexpr double largest_growth = 0.5;  // in a solve, which is singular at 1
  const Eigenvalues& eigenvalues = run_.plan.eigenvalues;
  std::vector<double> kept(errors.size(), 1);
  for (const bool waves : {true, false}) {
    const double share = waves ? std::cos(eigenvalues.angle * pi / 180) : 1;
    const double gamma = share * ErrorLedger::delay * run_.options.dt / solves;
    if (share < least_share || gamma * eigenvalues.growth > largest_growth ||
        std::count(eigenvalues.has_waves.begin(), eigenvalues.has_waves.end(), waves) == 0)
      continue;
    ImplicitSolve solve(run_.dynamics);
    solve.prepare(gamma);
    run_.dynamics.transform().for_panels([&](Task task) {
      double* panel = error.panel(task.panel);
      for (size_t i = 0; i < solves; ++i) solve(task, panel, panel);
    });
    const std::vector<Size> left = run_.dynamics.sizes(error);
    for (size_t i = 0; i < kept.size(); ++i) {
      if (eigenvalues.has_waves[i] == waves && left[i].norm() < errors[i])
        kept[i] = std::pow(left[i].norm() / errors[i], 1.0 / ErrorLedger::delay);
    }
  }
  return kept;
}

void StepMonitor::record_estimate(const Step& step, std::span<const Size> sizes,
                                  std::span<const double> floors, Count steps) {
  const std::vector<double> first = errors_in(error_, floors), scale = scales(sizes);
  std::vector<double> errors = first;
  if (step.second_error != nullptr) {
    const std::vector<double> second = errors_in(second_error_, floors);
    for (size_t i = 0; i < errors.size(); ++i) errors[i] = std::max(errors[i], second[i]);
  }
  unjudged_restarts_ = 0;
  // The estimate stands for all the steps since the last one.
  const Count copies = std::max<Count>(steps - std::exchange(estimate_ended_, steps), 1);
  const auto count = static_cast<double>(copies);
  // Transients follow a start, or a change in the forcing.
  const bool can_wait = static_cast<Count>(step.index) < transient_steps || has_quickened_ ||
                        steps < forcing_jumped_ + transient_steps;
  bool matters = false;
  is_inaccurate_ = false;
  for (size_t i = 0; i < errors.size(); ++i) {
    const double error = errors[i] / scale[i];
    is_inaccurate_ = is_inaccurate_ || error > step_limit;
    matters = matters || (can_wait && error > worth_following * step_limit) ||
              (unknowns_[i].errors_add_up &&
               ledger_.total(i) + count * error > worth_following * total_limit);
  }
  const std::vector<double> kept = matters && run_.options.monitors
                                       ? retentions(error_, first)
                                       : std::vector<double>(errors.size(), 1);
  const bool is_forced = run_.dynamics.character().is_forced();
  for (size_t i = 0; i < errors.size(); ++i) {
    Unknown& unknown = unknowns_[i];
    const double norm = sizes[i].norm();
    const bool adds_up = unknown.errors_add_up || (norm > free_growth * unknown.norm && !is_forced);
    const double unknown_kept = norm < unknown.norm ? std::pow(norm / unknown.norm, 1 / count) : 1;
    ledger_.add({i, errors[i], scale[i], kept[i],
                 kept[i] < unknown_kept ? kept[i] / unknown_kept : 1, adds_up ? copies : 0, steps,
                 can_wait ? steps + ErrorLedger::delay : steps, step.t + step.h});
    follow_growth(unknown, norm, errors[i] / scale[i], count);
  }
}

void StepMonitor::record_surprise(const Step& step, const Forcing::Surprise& surprise,
                                  std::span<const double> floors, Count steps) {
  if (!run_.options.monitors) return;
  try {
    run_.dynamics.difference(step.to, surprise.early, surprise.late,
                             largest_weight * surprise.weight, second_error_);
  } catch (const NotFinite&) {
    return;  // the next step will say so
  }
  const std::vector<double> errors = errors_in(second_error_, floors);
  if (*std::max_element(errors.begin(), errors.end()) == 0) return;
  const std::vector<double> kept = retentions(second_error_, errors);
  for (size_t i = 0; i < errors.size(); ++i) {
    if (errors[i] > step_limit * unknowns_[i].scale.variation) forcing_jumped_ = steps;
    ledger_.add({i, errors[i], 0, kept[i], 1, unknowns_[i].errors_add_up ? 1 : 0, steps - 1,
                 steps + ErrorLedger::delay, surprise.late});
  }
}

void StepMonitor::follow_growth(Unknown& unknown, double norm, double error, double count) {
  if (error <= step_limit) {
    unknown.accurate_norm = std::max(unknown.accurate_norm, norm);
    unknown.errors_since = 0;
  } else {
    unknown.errors_since += error * count;
    has_exploded_ = has_exploded_ || unknown.explodes(norm);
  }
  unknown.norm = norm;
}

void StepMonitor::check_barriers(const Modes& u, double t) {
  if (!run_.options.monitors) return;
  if (const Side* side = barriers_.crossed(u, t, run_.options.dt)) {
    run_.warnings.once(
        "step", option("dt", run_.options.dt), " is too large: by t = ", t, " a step has carried ",
        side->name,
        " over a pole or a narrow dip of its rate, where it should have stopped; set a ",
        option("tolerance"));
  }
  barriers_.move_on();
}

void StepMonitor::warn(const ErrorLedger::Verdict& verdict, const Method& method) {
  constexpr double largest_total = 100;  // a larger one says nothing more about the right step
  if (!run_.options.monitors) return;
  run_.report.time_error = std::max(run_.report.time_error, verdict.step_error);
  const bool is_one_step = verdict.step_error > step_limit;
  if (!is_one_step && verdict.total <= total_limit) return;
  // The rest of the run will add to the total.
  const double whole_run =
      static_cast<double>(last_step_) / static_cast<double>(std::max<Count>(estimate_ended_, 1));
  const double total = std::min(verdict.total * std::max(1.0, whole_run), largest_total);
  const double excess = std::max(verdict.step_error / step_limit, total / total_limit);
  const double dt = run_.options.dt,
               better = dt * std::pow(advice_margin * excess, -1.0 / method.order());
  run_.warnings.once(
      "step", option("dt", dt), " is too large: at t = ", verdict.t,
      is_one_step ? " the relative error of one step is about "
                  : " the relative errors of the steps add up to about ",
      rounded(is_one_step ? verdict.step_error : verdict.total, 1), "; try ",
      option("dt", rounded(better, 1)), ", or set a ", option("tolerance"),
      run_.dynamics.character().has_time ? "; if the forcing jumps, give the time in stops" : "");
}

}  // namespace spin::detail
