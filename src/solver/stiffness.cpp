// At a fixed step, the question is whether the explicit scheme is stable, and the local symbol
// answers it. Under a tolerance, it is which scheme is faster. Two evaluations of N show whether
// ARK4 is held back; rosenbrock4 then runs until ARK4 promises more, and proves it in a step.
#include "solver/stiffness.hpp"

#include <cmath>

#include "linear/arnoldi.hpp"
#include "linear/local_symbol.hpp"
#include "spectral/combine.hpp"

namespace spin::detail {
namespace {

constexpr LocalSymbol::Limits of_bdf4{0.71, 1.0 / 15, 0.2}, of_ark4{4.2, 0.39, 1};

// A run with fewer steps to go would not repay the change.
constexpr double worthwhile = 150;

constexpr double cost_of_ark4 = 7;

const LocalSymbol::Limits& limits_of(Scheme scheme) {
  return scheme == Scheme::imex_bdf4 ? of_bdf4 : of_ark4;
}

// Hands over the symbol at a state, unless N is not finite there, which the next step will report.
void with_symbol(Dynamics& dynamics, const StiffnessWatch::Moment& now, double h,
                 FunctionRef<void(const LocalSymbol&)> use) {
  try {
    Tangent tangent(dynamics, Wanted::symbol);
    LocalSymbol symbol(dynamics, tangent);
    tangent.linearise_about(now.u, now.t);
    symbol.update();
    symbol.require_forward(now.t, h);
    use(symbol);
  } catch (const NotFinite&) {
  }
}

}  // namespace

void StiffnessWatch::add_variables(Snapshot& snapshot) {
  snapshot.numbers.insert(snapshot.numbers.end(), {{"is_implicit", &is_implicit_, 2},
                                                   {"has_begun", &has_begun_, 2},
                                                   {"next_look", &next_look_, 2},
                                                   {"look_interval", &interval_, 2},
                                                   {"load", &load_, 2},
                                                   {"patience", &patience_, 2},
                                                   {"explicit_step", &explicit_step_, 2},
                                                   {"implicit_step", &implicit_step_, 2},
                                                   {"saving", &saving_, 2}});
}

bool StiffnessWatch::fits(double t) {
  try {
    check_memory(run_.dynamics.problem(), run_.plan, Scheme::rosenbrock4, true);
    return true;
  } catch (const Error& error) {
    pin();
    run_.warnings.once("stiff", "at t = ", t, " the explicit part is stiff, but ",
                       std::string_view(error.what()).substr(std::string_view("spin: ").size()));
    return false;
  }
}

void StiffnessWatch::begin(const Moment& now) {
  if (std::exchange(has_begun_, 1) != 0) return;
  const Plan& plan = run_.plan;
  const bool is_fixed = plan.method.dt > 0, may_switch = plan.may_switch && next_look_ < never;
  if (may_switch) {
    interval_ = is_fixed ? 2 : least_patience;
    next_look_ = now.steps + interval_;
  }
  if (plan.explicit_diffusion == Diffusion::none && !(is_fixed && may_switch)) return;
  with_symbol(
      run_.dynamics, now, std::max(now.horizon, run_.options.dt), [&](const LocalSymbol& symbol) {
        if (!may_switch) return;
        if (is_fixed)
          return judge_load(now, load_ = symbol.load(plan.method.dt, limits_of(plan.scheme)));
        const double h = std::min(now.horizon / worthwhile, plan.largest_step / 8);
        if (plan.explicit_diffusion == Diffusion::leading && symbol.strain(h / 4) > 0.3 &&
            fits(now.t))
          is_implicit_ = 1;
      });
}

// The next look comes before the load, growing as it has, can pass the limit.
void StiffnessWatch::judge_load(const Moment& now, double load) {
  const double growth = std::log(load / std::exchange(load_, load)) / interval_;
  const bool is_exposed = run_.plan.explicit_diffusion == Diffusion::leading || is_implicit();
  const double longest = std::min(2 * interval_, is_exposed ? 16.0 : load < 0.3 ? 512.0 : 128.0);
  interval_ = std::floor(
      std::clamp(growth > 0 ? std::log(1.2 / load) / growth / 2 : longest, 2.0, longest));
  next_look_ = now.steps + interval_;
  if (is_implicit() ? load < 0.5 : load > 1.1 && fits(now.t)) is_implicit_ = 1 - is_implicit_;
}

bool StiffnessWatch::after_fixed_step(const Moment& now, const Method& method) {
  if (!run_.plan.may_switch || now.steps < next_look_) return false;
  const bool was_implicit = is_implicit();
  const double dt = run_.options.dt;
  const auto judge = [&](const LocalSymbol& symbol) {
    judge_load(now, symbol.load(dt, limits_of(run_.plan.scheme)));
  };
  was_implicit ? judge(*method.symbol()) : with_symbol(run_.dynamics, now, dt, judge);
  return is_implicit() != was_implicit;
}

// Where stability sets the step, the error is made of the fastest modes, and N damps them at a rate
// near the limit. And ARK4 loses its order where N is far larger than the change that it makes,
// or damps thousands of times as fast as the solution changes.
bool StiffnessWatch::is_held_back(const Moment& now, const Taken& taken,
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
  const bool is_stiff = taken.h * run_.plan.eigenvalues.fastest > 1;
  std::vector<double> units;
  double largest = 0, pace = 0;
  for (size_t i = 0; i < states.size(); ++i) {
    if (is_stiff && (taken.h * forces[i].all > 100 * changes[i].all ||
                     taken.h * forces[i].varying > 100 * changes[i].varying))
      return true;
    units.push_back(std::max({states[i].varying, 1e-4 * states[i].all, errors[i].all, 1e-280}));
    largest = std::max(largest, errors[i].all / units[i]);
    pace = std::max(pace, changes[i].all / std::max(states[i].all, 1e-280));
  }
  if (!(largest > 1e-20)) return false;

  const double nudge = 1e-6 / largest;
  dynamics.transform().for_panels([&](Task task) {
    combine(size, {error.panel(task.panel)},
            {{moved.panel(task.panel), now.u.panel(task.panel), nudge}});
  });
  dynamics.evaluate(moved, now.t, [&](Task task, double* panel) {
    combine(size, {panel, n.panel(task.panel)},
            {{n.panel(task.panel), nullptr, taken.h / nudge, -taken.h / nudge}});
  });
  const Products products = products_of(dynamics.transform(), error, n, units);
  if (-products.ab > std::max(0.02, 2000 * pace) * products.aa) return true;
  return std::abs(products.ab) >
         (run_.plan.explicit_diffusion == Diffusion::none ? 0.8 : 0.2) * products.aa;
}

double StiffnessWatch::consider_leaving(const Moment& now, const Taken& taken,
                                        const Method& method) {
  const double cost = taken.cost / cost_of_ark4;
  saving_ += explicit_step_ > 0 ? taken.h / explicit_step_ - cost : 0;
  if (now.steps < next_look_ || (taken.next > 1.5 * taken.h && taken.next <= 4 * taken.h &&
                                 taken.next < run_.plan.largest_step))
    return taken.next;
  const double h = taken.h * std::min(1.0, 1.3 / cost);  // at which ARK4 would be the faster
  if (h > explicit_step_ && method.symbol()->load(h, of_ark4) > 0.4) return taken.next;
  is_implicit_ = 0;
  implicit_step_ = taken.next;
  return h;
}

double StiffnessWatch::after_failure(double h, double steps) {
  if (implicit_step_ == 0) return 0;
  is_implicit_ = 1;
  explicit_step_ = std::min(explicit_step_, h / 2);
  interval_ = std::min(2 * interval_, 64.0);
  next_look_ = steps + interval_;
  return std::exchange(implicit_step_, 0);
}

double StiffnessWatch::after_adaptive_step(const Moment& now, const Taken& taken,
                                           const Method& method, ErrorControl& control) {
  if (!run_.plan.may_switch || next_look_ == never) return taken.next;
  if (is_implicit()) return consider_leaving(now, taken, method);
  if (std::exchange(implicit_step_, 0) != 0) {  // it has passed its trial
    patience_ = saving_ > 50 ? least_patience : 4 * patience_;
    interval_ = least_patience;
    next_look_ = now.steps + patience_;
  }
  if (now.steps < next_look_ || taken.next > 1.25 * taken.h ||
      8 * taken.h > run_.plan.largest_step || now.horizon < worthwhile * taken.h)
    return taken.next;
  interval_ = std::min(2 * interval_, 128.0);
  next_look_ = now.steps + interval_;
  try {
    if (!is_held_back(now, taken, control) || !fits(now.t)) return taken.next;
  } catch (const NotFinite&) {
    return taken.next;
  }
  is_implicit_ = 1;
  explicit_step_ = taken.h;
  saving_ = 0;
  next_look_ = now.steps + (interval_ = 3);
  return 4 * taken.next;
}

}  // namespace spin::detail
