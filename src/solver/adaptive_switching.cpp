#include "solver/adaptive_switching.hpp"

#include <cmath>

#include "linear/arnoldi.hpp"

#include "spectral/combine.hpp"

namespace spin::detail {
namespace {

// ---- When to look. The interval doubles with each look, and is in steps.
constexpr Count first_interval = 8, longest_interval = 128;
constexpr Count first_trial = 3, longest_between_trials = 64;

// ---- Whether rosenbrock4 could pay: it needs a run with this many of ARK4's steps to go. Its
// first try is `first_gain` times as long as ARK4's.
constexpr double least_steps_to_go = 150, first_gain = 4;

// A run starts in rosenbrock4 if N diffuses at the highest order, and a step that would pay has
// (I - hL/4)⁻¹hN/4 above this.
constexpr double stiff_strain = 0.3;

// ---- Whether stiffness holds ARK4 back. See `is_held_back`.
constexpr double balance_ratio = 100;            // hN over the step's change
constexpr double limiting_rate = 0.8;            // |hJ| on the error
constexpr double limiting_diffusion_rate = 0.2;  // the same, where N diffuses
constexpr double stiff_ratio = 2000;    // -hJ on the error, over the step's relative change
constexpr double least_damping = 0.02;  // and by itself

// J is a difference of N, over this share of each unknown's variation. A variation below the second
// share of its size counts as that, so that the difference is not lost in rounding.
constexpr double nudge_share = 1e-6, least_variation = 1e-4;
constexpr double least_error_share = 1e-20;  // a smaller error has no direction to speak of

// ---- When ARK4 gets a trial: at the step at which it would be faster by `wanted_gain`, if it is
// known to manage that step, or its load there is below `safe_load`.
constexpr double evaluations_in_ark4 = 7, wanted_gain = 1.3, safe_load = 0.4;

// A spell that saved fewer of ARK4's steps than this was a false alarm, and ARK4 is then left alone
// for `backoff` times as long as before.
constexpr double least_saving = 50;
constexpr Count backoff = 4, longest_patience = 1 << 20;

}  // namespace

AdaptiveSwitching::AdaptiveSwitching(const Context& run, SchemeSwitch& schemes)
    : run_(run), schemes_(schemes), patience_(first_interval) {}

void AdaptiveSwitching::add_variables(Variables& all) {
  all.add("patience", &patience_, 2);
  all.add("explicit_step", &explicit_step_, 2);
  all.add("implicit_step", &implicit_step_, 2);
  all.add("saving", &saving_, 2);
}

void AdaptiveSwitching::look_later(Count steps, Count longest) {
  schemes_.interval = std::clamp<Count>(2 * schemes_.interval, first_trial, longest);
  schemes_.look_again_at(steps + schemes_.interval);
}

void AdaptiveSwitching::begin(const Moment& now) {
  if (!schemes_.begins()) return;
  // A look that is due sooner stands, or else a new state in every step would put it off for ever.
  if (schemes_.may_switch() &&
      (now.steps == 0 || !schemes_.is_look_due(now.steps + first_interval)))
    schemes_.look_again_at(now.steps + (schemes_.interval = first_interval));
  const Diffusion diffusion = run_.dynamics.character().explicit_diffusion;
  if (diffusion == Diffusion::none) return;
  schemes_.with_symbol(now, std::max(now.horizon, run_.options.dt), [&](const LocalSymbol& symbol) {
    const double h = std::min(now.horizon / least_steps_to_go, run_.plan.largest_step);
    if (schemes_.may_switch() && diffusion == Diffusion::leading &&
        symbol.strain(h / 4) > stiff_strain)
      schemes_.go_implicit(now.t);
  });
}

double AdaptiveSwitching::after_step(const Moment& now, const Taken& taken, ErrorControl& control) {
  if (!schemes_.may_switch()) return taken.next;
  if (schemes_.is_implicit()) return consider_leaving(now, taken);
  if (is_on_trial()) {  // and it has passed
    implicit_step_ = 0;
    patience_ =
        saving_ <= least_saving ? std::min(backoff * patience_, longest_patience) : first_interval;
    schemes_.interval = first_interval;
    schemes_.look_again_at(now.steps + patience_);
  }
  return consider_entering(now, taken, control);
}

double AdaptiveSwitching::consider_entering(const Moment& now, const Taken& taken,
                                            ErrorControl& control) {
  if (!schemes_.is_look_due(now.steps) || now.horizon < least_steps_to_go * taken.h)
    return taken.next;
  look_later(now.steps, longest_interval);
  try {
    if (!is_held_back(now, taken, control) || !schemes_.go_implicit(now.t)) return taken.next;
  } catch (const NotFinite&) {
    return taken.next;
  }
  explicit_step_ = taken.h;
  saving_ = 0;
  schemes_.look_again_at(now.steps + (schemes_.interval = first_trial));
  return first_gain * taken.next;
}

// There are three signs, with J = ∂N/∂u and e the step's estimated error:
//
// 1. N balances a stiff linear part, so that hN is far larger than the change that the step made.
//    ARK4 loses its order there.
// 2. Stability sets the step. The error is then made of the fastest modes, and <e, hJe>/<e, e> is
//    near the scheme's limit.
// 3. N damps the error thousands of times as fast as the solution changes. ARK4 loses its order
//    there too.
bool AdaptiveSwitching::is_held_back(const Moment& now, const Taken& taken,
                                     ErrorControl& control) const {
  Dynamics& dynamics = run_.dynamics;
  const size_t size = dynamics.size();
  Modes &moved = taken.before, &n = control.scratch();
  const Modes& error = control.latest_error();
  dynamics.evaluate(now.u, now.t, [&](Task task, double* panel) {
    std::copy_n(panel, size, n.panel(task.panel));
    combine(size, {now.u.panel(task.panel)},
            {{moved.panel(task.panel), moved.panel(task.panel), -1}});
  });
  const auto of = [&](const Modes& x) { return peaks_by_unknown(dynamics, x); };
  const std::vector<Peaks> states = of(now.u), changes = of(moved), forces = of(n),
                           errors = of(error);
  const bool has_stiff_linear_part = taken.h * run_.plan.eigenvalues.fastest > 1;
  std::vector<double> units;
  double error_share = 0, relative_change = 0;
  for (size_t i = 0; i < states.size(); ++i) {
    if (has_stiff_linear_part && (taken.h * forces[i].all > balance_ratio * changes[i].all ||
                                  taken.h * forces[i].varying > balance_ratio * changes[i].varying))
      return true;
    units.push_back(
        std::max({states[i].varying, least_variation * states[i].all, errors[i].all, least_size}));
    error_share = std::max(error_share, errors[i].all / units[i]);
    relative_change =
        std::max(relative_change, changes[i].all / std::max(states[i].all, least_size));
  }
  if (!(error_share > least_error_share)) return false;

  const double nudge = nudge_share / error_share;
  dynamics.transform().for_panels([&](Task task) {
    combine(size, {error.panel(task.panel)},
            {{moved.panel(task.panel), now.u.panel(task.panel), nudge}});
  });
  dynamics.evaluate(moved, now.t, [&](Task task, double* panel) {  // n becomes hJe
    combine(size, {panel, n.panel(task.panel)},
            {{n.panel(task.panel), nullptr, taken.h / nudge, -taken.h / nudge}});
  });
  const Products products = products_of(dynamics.transform(), error, n, units);
  const double damping = -products.ab / products.aa;
  const bool diffuses = dynamics.character().explicit_diffusion != Diffusion::none;
  if (std::abs(damping) > limiting_rate) return true;
  if (diffuses && std::abs(damping) > limiting_diffusion_rate) return true;
  return damping > std::max(least_damping, stiff_ratio * relative_change);
}

double AdaptiveSwitching::consider_leaving(const Moment& now, const Taken& taken) {
  const double cost = taken.cost / evaluations_in_ark4;  // in steps of ARK4
  saving_ += explicit_step_ > 0 ? taken.h / explicit_step_ - cost : 0;
  if (!schemes_.is_look_due(now.steps)) return taken.next;
  const double h = taken.h * std::min(1.0, wanted_gain / cost);
  if (h > explicit_step_ &&
      schemes_.method().symbol()->load(h, stability_limits(Scheme::ark4)) > safe_load)
    return taken.next;
  schemes_.go_back();
  implicit_step_ = taken.next;
  return h;
}

std::optional<double> AdaptiveSwitching::after_failure(const Moment& now, double h) {
  if (!is_on_trial() || !schemes_.may_switch()) return {};
  explicit_step_ = std::min(explicit_step_, h / 2);
  look_later(now.steps, longest_between_trials);
  schemes_.go_implicit(now.t);
  return std::exchange(implicit_step_, 0);
}

}  // namespace spin::detail
