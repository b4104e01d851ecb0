#include "solver/error_control.hpp"

#include <cmath>
#include <utility>

#include "spectral/combine.hpp"

namespace spin::detail {
namespace {

// ---- Offsets. A temperature of 288 K ± 1 should be solved as accurately as its variation. So the
// scale is at most what the mean would move in this many steps, or the norm of the ripple if that
// is more. A mean that has all but stopped then counts for nothing.
constexpr double steps_of_drift = 20;

// ---- Growth from zero. Where a forcing lifts an unknown from zero, no step is short enough to
// have a small relative error. But a try in which it rises by `steep_rise`, with an error below
// `rough_error` of the result, shows what size it is about to have: the result over `steep_rise`.
// One that has exploded has an error as large as its result.
constexpr double steep_rise = 100, rough_error = 0.5;

// An unknown that leaves zero as t^p can have an estimate of several times its result, at any
// length of step. That is taken as a forecast only after so many tries that no explosion is left.
constexpr double roughest_error = 8;
constexpr int tries_before_roughest = 6;

// ---- Rounding. An unknown that leaps by this factor in a step is exploding, unless it is also
// this many times its floor.
constexpr double leap = 1e3;

// An unknown can fall to zero in a finite time, which is itself known only to rounding. It is let
// go once it has died away, no longer rises, and its steps are within this many roundings of the
// time.
constexpr double vanishing_step = 1e4, vanishing_rise = 4, vanishing_floor = 10;

// The share of the floor that is taken off an error, so that mere rounding has no say in the next
// step.
constexpr double typical_share_of_floor = 0.25;

// An error counts as the scheme's, and not as rounding, if the tolerance is this far above the
// floor.
constexpr double clear_of_floor = 100;

// ---- Accumulation. An estimate is of one order less than the error. Their ratio is up to this,
// times the angle that the solution turns through in a step, or the e-folds by which it changes.
constexpr double error_per_radian = 0.6;

// Such errors add up. Once their sum has reached `allowance` tolerances, each further `e_fold` of
// it divides what a step is allowed by e. So the sum grows only as the logarithm of the run, unless
// rounding keeps the errors from falling; the user is warned at `hopeless`.
constexpr double allowance = 30, e_fold = 5, hopeless = 120;

// ---- The rounding of t. What it adds to an estimate is at most so many floors, or so many times
// the estimate itself. It also shifts the forcing, by a share of one rounding.
constexpr double floors_of_noise = 3, estimates_of_noise = 30, usual_shift = 0.3;

// The user is warned if those come to this many tolerances of the unknown's variation. That counts
// as at least the second share of its norm.
constexpr double spoilt_by_time = 20, least_variation_of_norm = 1e-4;

// What a step that has crossed a barrier counts as, in tolerances. The next try is half as long.
constexpr double error_of_crossing = 10;

// A step is rough if its error exceeds this share of the change that it made.
constexpr double rough_share = 0.01;

double tightening(double accumulated) {
  return std::exp(-std::max(accumulated - allowance, 0.0) / e_fold);
}

}  // namespace

ErrorControl::ErrorControl(const Context& run)
    : run_(run),
      barriers_(run.dynamics),
      unknowns_(run.dynamics.problem().unknowns),
      error_(run.dynamics.make_state()),
      second_error_(run.dynamics.make_state()),
      previous_error_(run.dynamics.make_state()) {}

void ErrorControl::start(const Modes& u) {
  forget_sizes();
  sizes_ = run_.dynamics.sizes(u);
  first_norms_.clear();
  for (size_t i = 0; i < sizes_.size(); ++i) {
    unknowns_[i] = {.scale = Scale(sizes_[i]), .accumulated = unknowns_[i].accumulated};
    first_norms_.push_back(sizes_[i].norm());
  }
}

void ErrorControl::forget_sizes() {
  sizes_.clear();
  barriers_.forget();
  tries_ = 0;
}

void ErrorControl::add_variables(Variables& all) {
  for (size_t i = 0; i < unknowns_.size(); ++i) {
    Unknown& unknown = unknowns_[i];
    const auto add = [&](const char* name, double& value) {
      all.add(text(name, i + 1), &value, 2);
    };
    add("first_real_mean", unknown.scale.first_re);
    add("first_imag_mean", unknown.scale.first_im);
    add("variation", unknown.scale.variation);
    add("foreseen_whole", unknown.forecast[whole]);
    add("foreseen_ripple", unknown.forecast[ripple]);
    add("foreseen_until", unknown.forecast_until);
    add("pace", unknown.drift);
    add("spent", unknown.accumulated);
  }
  all.add("error", &previous_error_, 2);
}

double ErrorControl::step_tolerance() const {
  double least = 1;
  for (const Unknown& unknown : unknowns_) least = std::min(least, tightening(unknown.accumulated));
  return least * run_.options.tolerance;
}

void ErrorControl::before(Step& step) {
  if (sizes_.empty()) sizes_ = run_.dynamics.sizes(step.from);
  barriers_.start_unless_begun(step.from, step.t);
  ++tries_;
  step.error = &error_;
  step.second_error = &second_error_;
  step.tolerance = step_tolerance();
}

double ErrorControl::judge(const Step& step, const Method& method, const Forcing::View& view) {
  trials_.clear();
  for (const Size& size : run_.dynamics.sizes(step.to)) {
    if (!(size.norm() < largest_value)) throw NotFinite{};
    const size_t i = trials_.size();
    const double drift = norm_of_one * std::abs(size.mean - sizes_[i].mean);
    trials_.push_back({size, std::max(unknowns_[i].drift / 2, drift)});
  }
  const std::vector<double> floors = floors_of(step, method);
  const std::vector<Size> errors = errors_of(step, view);
  const Ends of_whole = scales_of(whole), of_ripple = scales_of(ripple);
  double worst = 0;
  for (size_t i = 0; i < errors.size(); ++i) {
    if (!std::isfinite(errors[i].norm())) throw NotFinite{};
    worst = std::max({worst, judge(step, i, whole, of_whole, errors[i].norm(), floors[i]),
                      judge(step, i, ripple, of_ripple, errors[i].ripple, floors[i])});
  }
  const bool has_crossed =
      worst <= 1 && barriers_.crossed(step.to, step.t + step.h, step.h) != nullptr;
  return has_crossed ? error_of_crossing : worst;
}

// The scheme's two estimates, and what its stages may have missed of the forcing.
std::vector<Size> ErrorControl::errors_of(const Step& step, const Forcing::View& view) {
  std::vector<Size> errors = run_.dynamics.sizes(error_);
  const auto add_second = [&] {
    const std::vector<Size> more = run_.dynamics.sizes(second_error_);
    for (size_t i = 0; i < errors.size(); ++i) {
      errors[i] = {std::hypot(std::abs(errors[i].mean), std::abs(more[i].mean)),
                   std::hypot(errors[i].ripple, more[i].ripple)};
    }
  };
  add_second();
  for (const auto& [early, late, weight] : view.surprises) {
    // A factor may multiply something that is zero at one end of the step.
    for (const Modes* u : {&step.from, &std::as_const(step.to)}) {
      run_.dynamics.difference(*u, early, late, weight, second_error_);
      add_second();
    }
  }
  return errors;
}

// They go by the larger of each unknown's sizes at the two ends. But in an explosion the rounding
// of the unknowns that explode would excuse any error, so those go by their sizes at the start.
std::vector<double> ErrorControl::floors_of(const Step& step, const Method& method) const {
  std::vector<Size> sizes = sizes_;
  for (size_t i = 0; i < sizes.size(); ++i) {
    if (trials_[i].size.norm() > sizes[i].norm()) sizes[i] = trials_[i].size;
  }
  std::vector<double> floors =
      rounding_floors(run_.dynamics, run_.plan, sizes, step.h, method.symbol());
  bool any_leaps = false;
  for (size_t i = 0; i < sizes.size(); ++i) {
    if (!(sizes[i].norm() > leap * sizes_[i].norm())) continue;
    if (leap * floors[i] < sizes[i].norm()) return floors;  // a true rise
    any_leaps = true;
    sizes[i] = sizes_[i];
  }
  return any_leaps ? rounding_floors(run_.dynamics, run_.plan, sizes, step.h, method.symbol())
                   : floors;
}

double ErrorControl::scale_of(size_t i, Part part, const Size& size, double drift) const {
  if (part == ripple) return size.ripple;
  return std::min(unknowns_[i].scale.of(size), std::max(size.ripple, steps_of_drift * drift));
}

ErrorControl::Ends ErrorControl::scales_of(Part part) const {
  Ends scales;
  for (size_t i = 0; i < trials_.size(); ++i) {
    scales.before.push_back(scale_of(i, part, sizes_[i], unknowns_[i].drift));
    scales.after.push_back(scale_of(i, part, trials_[i].size, trials_[i].drift));
  }
  run_.dynamics.problem().pool_layers(scales.before);
  run_.dynamics.problem().pool_layers(scales.after);
  return scales;
}

// One part of one unknown's error, as a multiple of what is allowed.
double ErrorControl::judge(const Step& step, size_t i, Part part, const Ends& scales, double error,
                           double floor) {
  Unknown& unknown = unknowns_[i];
  Trial& trial = trials_[i];
  const Options& options = run_.options;
  const double before = scales.before[i], after = scales.after[i];

  const bool vanishes = std::max(sizes_[i].norm(), before) < died_away * unknown.scale.variation &&
                        trial.size.norm() < vanishing_rise * sizes_[i].norm() &&
                        step.h < vanishing_step * epsilon * (step.t - run_.clock.t_start);
  if (vanishes) floor = std::max(floor, vanishing_floor * before);

  const bool is_last_resort = before == 0 && tries_ > tries_before_roughest;
  if (after > std::max(steep_rise * before, floor) &&
      error <= (is_last_resort ? roughest_error : rough_error) * after) {
    const double size = after / steep_rise;
    if (size > unknown.forecast[part]) {
      unknown.forecast[part] = size;
      unknown.forecast_until = step.t + step.h;
    }
  }

  const double asked = options.tolerance * std::max({before, after, unknown.forecast[part]});
  const double allowed =
      std::max({tightening(unknown.accumulated) * asked, floor, options.absolute_tolerance});
  if (part == whole) {
    trial.noise = std::min(floors_of_noise * floor, estimates_of_noise * error);
    trial.allowed = allowed;
  }
  error = std::max(error - typical_share_of_floor * floor, 0.0);
  if (asked > clear_of_floor * floor && error > options.absolute_tolerance)
    trial.share = std::max(trial.share, error / asked);
  return error / allowed;
}

void ErrorControl::accept(const Step& step) {
  tries_ = 0;
  barriers_.move_on();
  std::vector<double> units;
  for (const Trial& trial : trials_) units.push_back(trial.allowed);
  const double turn = products_of(run_.dynamics.transform(), error_, previous_error_, units).sine();
  std::swap(error_, previous_error_);
  follow_rounding_of_time(step);

  double most = 0;
  for (size_t i = 0; i < trials_.size(); ++i) {
    Unknown& unknown = unknowns_[i];
    const Trial& trial = trials_[i];
    if (trial.share > 0) {
      // Growth that a forcing drives leaves earlier errors behind.
      const double growth = std::log(trial.size.norm() / sizes_[i].norm());
      const double e_folds =
          growth > 0 && run_.dynamics.character().has_time ? 0 : std::abs(growth);
      unknown.accumulated += error_per_radian * trial.share * std::min(1.0, turn + e_folds);
    }
    if (step.t + step.h >= unknown.forecast_until)
      unknown.forecast[whole] = unknown.forecast[ripple] = 0;
    unknown.drift = trial.drift;
    unknown.scale.pass(sizes_[i] = trial.size);
    most = std::max(most, unknown.accumulated);
    run_.report.time_error = std::max(run_.report.time_error, trial.share * run_.options.tolerance);
  }
  if (most <= hopeless) return;
  run_.warnings.once("total", "by t = ", step.t + step.h,
                     " the errors of the steps may add up to over 100 times the tolerance, and "
                     "rounding keeps them from being smaller; ask for a larger ",
                     option("tolerance"));
}

std::vector<Size> ErrorControl::changes_in(const Step& step) {
  run_.dynamics.transform().for_panels([&](Task task) {
    combine(run_.dynamics.size(),
            {std::as_const(step.to).panel(task.panel), step.from.panel(task.panel)},
            {{second_error_.panel(task.panel), nullptr, 1, -1}});
  });
  return run_.dynamics.sizes(second_error_);
}

// The forcing sees only the rounded time. That makes it noisy and moves its jumps, and steps of one
// length round their stages alike, which shifts it.
void ErrorControl::follow_rounding_of_time(const Step& step) {
  for (Unknown& unknown : unknowns_) unknown.rate = 0;
  if (epsilon * std::abs(step.t) < run_.options.tolerance * step.h ||
      !run_.dynamics.character().has_time)
    return;
  const std::vector<Size> changes = changes_in(step);
  for (size_t i = 0; i < changes.size(); ++i) {
    unknowns_[i].noise = std::hypot(unknowns_[i].noise, trials_[i].noise);
    unknowns_[i].rate = changes[i].norm() / step.h;
  }
}

void ErrorControl::look(double t) {
  const double rounding = epsilon * std::abs(t);
  for (size_t i = 0; i < sizes_.size(); ++i) {
    const Unknown& unknown = unknowns_[i];
    const double error = unknown.noise + usual_shift * rounding * unknown.rate;
    const double size =
        std::max(unknown.scale.variation, least_variation_of_norm * sizes_[i].norm());
    if (error <=
        std::max(spoilt_by_time * run_.options.tolerance * size, run_.options.absolute_tolerance))
      continue;
    run_.warnings.once(
        "time", "near t = ", t, " times are rounded to ", rounded(rounding, 1),
        ", which may leave an error of ", rounded(error / size, 1),
        ", far above the tolerance; measure time from nearer the start, or ask for less");
  }
}

bool ErrorControl::was_rough(const Step& step) {
  const std::vector<Size> changes = changes_in(step), errors = run_.dynamics.sizes(error_);
  for (size_t i = 0; i < errors.size(); ++i) {
    if (errors[i].norm() > rough_share * std::max(changes[i].norm(), trials_[i].allowed))
      return true;
  }
  return false;
}

double ErrorControl::growth() const {
  double most = 0;
  for (size_t i = 0; i < sizes_.size(); ++i) {
    if (first_norms_[i] > 0) most = std::max(most, sizes_[i].norm() / first_norms_[i]);
  }
  return most;
}

}  // namespace spin::detail
