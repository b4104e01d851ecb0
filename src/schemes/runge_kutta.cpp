// L is never applied, since that would amplify rounding by its largest eigenvalue. Each stage
// solves (I - hL/4) Z_i = r_i for Z_i = Y_i + α_i u, where α is chosen to absorb the terms in hLu,
// and so has hL Z_i = 4(Z_i - r_i). It adds that and its N to the running sums of all later stages.
//
// With R = (I - hL/4)⁻¹ and Q = I - R, the damped update is
//
//   u⁺ = Y₅ + (I - Q^p) d + Q^q R w  for unknowns whose modes decay,
//   u⁺ = Y₅ + (I - Q^p) d + Q^p w   for those with waves,
//
// where p makes Q^p d of fifth order at least, and q = max(p, 4). In the first, w is the sum of the
// N(Y_j) that makes u⁺ tend to -L⁻¹N(Y₅) as L grows. In the second, w = Σ s_j Y_j removes the
// leading error in a wave's phase.
#include "schemes/runge_kutta.hpp"

#include "linear/implicit.hpp"
#include "spectral/combine.hpp"

namespace spin::detail {
namespace {

constexpr size_t stages = Tableau::stages, last = stages - 1;
constexpr double diagonal = Tableau::diagonal;
using Weights = Tableau::Weights;

// The most that h times the linear part's growth rate may be. The solve is singular at twice this.
constexpr double most_runge_kutta_growth = 0.5 / diagonal;

// w is O(h), so this power of Q makes its term of fifth order.
constexpr size_t least_power_on_w = 4;

// a⁻¹ times a column of `of`, over the stages 1..5.
Weights solve_implicit_part(const Tableau& tableau, const std::array<Weights, stages>& of,
                            size_t column) {
  Weights x{};
  for (size_t i = 1; i < stages; ++i) {
    x[i] = of[i][column];
    for (size_t j = 1; j < i; ++j) x[i] -= tableau.implicit_part[i][j] * x[j];
    x[i] /= diagonal;
  }
  return x;
}

// The weights that follow from a tableau.
struct Derived {
  explicit Derived(const Tableau& tableau)
      : power(tableau.damping_power),
        alpha(solve_implicit_part(tableau, tableau.implicit_part, 0)) {
    const Weights& b = tableau.implicit_part[last];
    for (size_t j = 0; j < stages; ++j) {
      d[j] = b[j] - tableau.explicit_part[last][j];
      error[j] = tableau.safety * (b[j] - tableau.embedded[j]);
      // As L grows, Y₅ tends to -L⁻¹ Σ limit_j N(Y_j), and (I - Q^p) d to pRd.
      const double limit = solve_implicit_part(tableau, tableau.explicit_part, j)[last];
      w[j] = diagonal * ((j == last ? 1 : 0) - limit) - static_cast<double>(power) * d[j];
    }
  }

  size_t power;
  Weights alpha, d{}, w{}, error{};
};

// Sums of the same addends, to be formed in one sweep.
class Sums {
 public:
  void add(const Sum& sum) { sums_[count_++] = sum; }
  void form(size_t size, Addends addends) const {
    if (count_ > 0) combine(size, addends, std::span(sums_.data(), count_));
  }

 private:
  std::array<Sum, 8> sums_{};
  size_t count_ = 0;
};

class RungeKutta final : public Method {
 public:
  RungeKutta(const Tableau& tableau, LastUpdate update, Dynamics& dynamics,
             const MethodOptions& options)
      : tableau_(tableau),
        weights_(tableau),
        dynamics_(dynamics),
        has_waves_(options.has_waves),
        is_fixed_(options.dt > 0),
        is_explicit_(dynamics.problem().linear.empty()),
        is_damped_(update == LastUpdate::damped && !is_explicit_ && !options.is_mild),
        any_decays_(std::count(has_waves_.begin(), has_waves_.end(), false) > 0),
        solve_(dynamics),
        r_(dynamics.make_scratch()),
        y_(dynamics.make_scratch()),
        d_(dynamics.make_state()) {
    for (Modes& sum : sums_) sum = dynamics.make_state();
    if (is_damped_) w_ = dynamics.make_state();
  }

  void step(const Step& step) override {
    solve_.prepare(step.h * diagonal);
    dynamics_.load(step.from);
    for (size_t j = 0; j < last; ++j) {
      dynamics_.stage(step.time(tableau_.nodes[j]), [&](Task task, double* n) {
        return is_explicit_ ? advance_explicitly(step, j, task, n) : advance(step, j, task, n);
      });
    }
    // Until the last stage is past, `to` must stay as it is.
    const bool checks_end = step.error != nullptr && tableau_.null_rule[stages] != 0;
    dynamics_.last_stage(step.time(1), step.h, step.from, [&](Task task, double* n) {
      double* u = checks_end ? sum(last, task) : step.to.panel(task.panel);
      Sums sums;
      add_weighted_sums(step, last, task, sums);
      sums.form(size(), {n});
      add_to_w(step, last, task, n, nullptr);
      finish(task, n, u);
      if (!checks_end) filter_errors(step, task);
      return u;
    });
    if (checks_end)
      dynamics_.stage(step.time(1), [&](Task task, double* n) {
        double* error = step.second_error->panel(task.panel);
        combine(size(), {n}, {{error, error, step.h * tableau_.null_rule[stages]}});
        filter_errors(step, task);
        std::copy_n(sum(last, task), size(), step.to.panel(task.panel));
        return sum(last, task);
      });
    dynamics_.was_given(step.to);
  }

 private:
  [[nodiscard]] size_t size() const { return dynamics_.size(); }

  // The running sum of row i = 2..5. The last goes on to hold Y₅.
  double* sum(size_t i, Task task) { return sums_[i - 2].panel(task.panel); }

  // From N(Y_j) to Y_{j+1}.
  const double* advance(const Step& step, size_t j, Task task, const double* n) {
    const double* u = step.from.panel(task.panel);
    double *r = r_[task.thread], *z = y_[task.thread];
    const auto of_n = [&](size_t i) { return step.h * tableau_.explicit_part[i][j]; };
    const auto so_far = [&](size_t i) {
      return j == 0 && weights_.alpha[i] == 0 ? u : sum(i, task);
    };
    if (j == 0) {
      Sums first;
      first.add({r, nullptr, 1 + weights_.alpha[1], of_n(1)});
      for (size_t i = 2; i < stages; ++i) {
        if (weights_.alpha[i] != 0) first.add({sum(i, task), nullptr, 1 + weights_.alpha[i]});
      }
      first.form(size(), {u, n});
    } else {
      combine(size(), {n}, {{r, sum(j + 1, task), of_n(j + 1)}});
    }
    double* y = j + 1 == last ? sum(last, task) : z;
    const double alpha = weights_.alpha[j + 1];
    if (alpha == 0) z = y;
    solve_(task, r, z);

    Sums later;
    for (size_t i = j + 2; i < stages; ++i) {
      const double of_z = tableau_.implicit_part[i][j + 1] / diagonal;
      later.add({sum(i, task), so_far(i), of_n(i), of_z, -of_z});
    }
    add_weighted_sums(step, j, task, later);
    later.form(size(), {n, z, r});
    if (alpha != 0) combine(size(), {u}, {{y, z, -alpha}});
    add_to_w(step, j, task, n, y);
    return y;
  }

  // The same with no linear part, in one sweep.
  const double* advance_explicitly(const Step& step, size_t j, Task task, const double* n) {
    double* y = j + 1 == last ? sum(last, task) : y_[task.thread];
    Sums sums;
    for (size_t i = j + 1; i < stages; ++i) {
      sums.add({i == j + 1 ? y : sum(i, task), j == 0 ? step.from.panel(task.panel) : sum(i, task),
                step.h * tableau_.explicit_part[i][j]});
    }
    add_weighted_sums(step, j, task, sums);
    sums.form(size(), {n});
    return y;
  }

  // d and the estimates, as sums of N(Y_j), Z_{j+1} and r_{j+1}.
  void add_weighted_sums(const Step& step, size_t j, Task task, Sums& sums) {
    const auto add = [&](Modes& to, double of_n, double of_lz) {
      double* out = to.panel(task.panel);
      if (j == 0 || of_n != 0 || of_lz != 0)
        sums.add({out, j == 0 ? nullptr : out, step.h * of_n, of_lz / diagonal, -of_lz / diagonal});
    };
    add(d_, weights_.d[j], 0);
    if (step.error == nullptr) return;
    add(*step.error, weights_.error[j], j < last ? weights_.error[j + 1] : 0);
    add(*step.second_error, tableau_.null_rule[j], 0);
  }

  // From N(Y_j) or, for waves, from Y_{j+1} and at first Y₀.
  void add_to_w(const Step& step, size_t j, Task task, const double* n, const double* y) {
    if (!is_damped_) return;
    double* w = w_.panel(task.panel);
    for_unknowns(false, [&](size_t at, size_t count) {
      combine(count, {n + at}, {{w + at, j == 0 ? nullptr : w + at, step.h * weights_.w[j]}});
    });
    if (j == last) return;
    const Weights& s = tableau_.wave_weights;
    for_unknowns(true, [&](size_t at, size_t count) {
      combine(count, {y + at, j == 0 ? step.from.panel(task.panel) + at : nullptr},
              {{w + at, j == 0 ? nullptr : w + at, s[j + 1], s[0]}});
    });
  }

  // From Y₅, d and w to u⁺. `x` is scratch.
  void finish(Task task, double* x, double* u) {
    const double *y = sum(last, task), *d = d_.panel(task.panel);
    if (!is_damped_) return combine(size(), {d}, {{u, y, 1}});
    const auto apply_q = [&](size_t times, const std::vector<bool>& skipped) {
      for (size_t i = 0; i < times; ++i) {
        solve_(task, x, r_[task.thread], skipped);
        combine(size(), {r_[task.thread]}, {{x, x, -1}});
      }
    };
    const double* w = w_.panel(task.panel);
    if (any_decays_) {
      solve_(task, w, x, has_waves_);
      apply_q(std::max(weights_.power, least_power_on_w) - weights_.power, has_waves_);
    }
    for (const bool waves : {false, true}) {
      for_unknowns(waves, [&](size_t at, size_t count) {
        combine(count, {d + at}, {{x + at, (waves ? w : x) + at, -1}});
      });
    }
    apply_q(weights_.power, {});
    combine(size(), {d, x}, {{u, y, 1, 1}});
  }

  // The estimates are not damped, but in modes that decay, the error of a damped scheme is. One
  // solve is right for a transient, and two for a mode that only follows its forcing. A tolerance
  // takes the safer.
  void filter_errors(const Step& step, Task task) {
    if (step.error == nullptr || !is_damped_ || !any_decays_) return;
    for (Modes* estimate : {step.error, step.second_error}) {
      double *error = estimate->panel(task.panel), *filtered = r_[task.thread];
      solve_(task, error, filtered, has_waves_);
      if (is_fixed_ && step.index > 0) solve_(task, filtered, filtered, has_waves_);
      for_unknowns(false,
                   [&](size_t at, size_t count) { std::copy_n(filtered + at, count, error + at); });
    }
  }

  // The stretch of a panel of each unknown that has waves, or of each that has none.
  void for_unknowns(bool with_waves, FunctionRef<void(size_t at, size_t count)> work) const {
    for (size_t i = 0; i < has_waves_.size(); ++i) {
      if (has_waves_[i] == with_waves) work(dynamics_.extent(i).first, dynamics_.extent(i).count);
    }
  }

  const Tableau& tableau_;
  Derived weights_;
  Dynamics& dynamics_;
  std::vector<bool> has_waves_;
  bool is_fixed_, is_explicit_, is_damped_, any_decays_;
  ImplicitSolve solve_;
  Scratch r_, y_;
  std::array<Modes, stages - 2> sums_;
  Modes d_, w_;
};

}  // namespace

std::unique_ptr<Method> make_runge_kutta(const Tableau& tableau, LastUpdate update,
                                         Dynamics& dynamics, const MethodOptions& options) {
  return std::make_unique<RungeKutta>(tableau, update, dynamics, options);
}

void check_runge_kutta(const Eigenvalues& eigenvalues, const MethodOptions& options) {
  require_step_below_growth(eigenvalues, options.dt, most_runge_kutta_growth);
}

double runge_kutta_arrays(const Discretisation& problem, const Layout&, const MethodOptions&) {
  return static_cast<double>(stages * problem.unknowns) + resolvent_arrays(problem);
}

}  // namespace spin::detail
