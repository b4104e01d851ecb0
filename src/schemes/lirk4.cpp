// LIRK4, the linearly implicit Runge-Kutta scheme of Calvo, de Frutos and Novo. With Y₀ = u,
//
//   (I - hL/4) Y_i = r_i = u + Σ_{j<i} (a_ij hL Y_j + â_ij hN(Y_j)),   i = 1..5,
//   u⁺ = u + Σ b_j (hL Y_j + hN(Y_j)).
//
// There is no product with L, since hL Y_i = 4(Y_i - r_i). Each stage adds its two terms to the
// running sums of all later ones.
#include <array>

#include "linear/implicit.hpp"
#include "schemes/method.hpp"
#include "spectral/combine.hpp"

namespace spin::detail {
namespace {

constexpr size_t stages = 6;
using Weights = std::array<double, stages>;

constexpr Weights b{0, 25. / 24, -49. / 48, 125. / 16, -85. / 12, 1. / 4};

// Of third order for both tableaux.
constexpr Weights embedded{0, 59. / 48, -17. / 96, 225. / 32, -85. / 12, 0};

constexpr Weights nodes{0, 1. / 4, 3. / 4, 11. / 20, 1. / 2, 1};

// Row 6 is u⁺.
constexpr std::array<Weights, stages + 1> implicit_tableau{{
    {},
    {},
    {0, 1. / 2},
    {0, 17. / 50, -1. / 25},
    {0, 371. / 1360, -137. / 2720, 15. / 544},
    {0, 25. / 24, -49. / 48, 125. / 16, -85. / 12},
    b,
}};

constexpr std::array<Weights, stages + 1> explicit_tableau{{
    {},
    {1. / 4},
    {-1. / 4, 1},
    {-13. / 100, 43. / 75, 8. / 75},
    {-6. / 85, 42. / 85, 179. / 1360, -15. / 272},
    {0, 79. / 24, -5. / 8, 25. / 2, -85. / 6},
    b,
}};

class Lirk4 final : public Method {
 public:
  explicit Lirk4(Dynamics& dynamics)
      : dynamics_(dynamics),
        solve_(dynamics),
        r_(dynamics.make_scratch()),
        y_(dynamics.make_scratch()) {
    for (Modes& sum : sums_) sum = dynamics.make_state();
  }

  void step(const Step& step) override {
    solve_.prepare(step.h / 4);
    dynamics_.load(step.from);
    for (size_t j = 0; j < stages; ++j) {
      dynamics_.stage(step.t + nodes[j] * step.h, [&](Task task, double* n) {
        return j + 1 < stages ? advance(step, j, task, n) : finish(step, task, n);
      });
    }
    dynamics_.holds(&step.to);
  }

 private:
  // The running sum of row i = 2..6.
  double* sum(size_t i, Task task) { return sums_[i - 2].panel(task.panel); }

  // From N(Y_j) to Y_{j+1}.
  const double* advance(const Step& step, size_t j, Task task, const double* n) {
    const auto so_far = [&](size_t i) {
      return j == 0 ? step.from.panel(task.panel) : sum(i, task);
    };
    double *r = r_[task.thread], *y = y_[task.thread];
    combine(dynamics_.size(), {n}, {{r, so_far(j + 1), step.h * explicit_tableau[j + 1][j]}});
    solve_(task, r, y);

    std::array<Sum, stages> later{};
    size_t count = 0;
    const auto add = [&](double* out, const double* base, double of_n, double of_ly) {
      later[count++] = {out, base, 4 * of_ly, -4 * of_ly, step.h * of_n};
    };
    for (size_t i = j + 2; i <= stages; ++i) {
      add(sum(i, task), so_far(i), explicit_tableau[i][j], implicit_tableau[i][j + 1]);
    }
    if (step.error != nullptr) {
      double* error = step.error->panel(task.panel);
      add(error, j == 0 ? nullptr : error, b[j] - embedded[j], b[j + 1] - embedded[j + 1]);
    }
    combine(dynamics_.size(), {y, r, n}, std::span(later.data(), count));
    return y;
  }

  const double* finish(const Step& step, Task task, const double* n) {
    double* u = step.to.panel(task.panel);
    combine(dynamics_.size(), {n}, {{u, sum(stages, task), step.h * b.back()}});
    if (step.error != nullptr) {
      double* error = step.error->panel(task.panel);
      combine(dynamics_.size(), {n}, {{error, error, step.h * (b.back() - embedded.back())}});
      solve_(task, error, error);  // the embedded weights do not damp stiff modes
    }
    return u;
  }

  Dynamics& dynamics_;
  ImplicitSolve solve_;
  Scratch r_, y_;
  std::array<Modes, stages - 1> sums_;
};

}  // namespace

const MethodKind lirk4{
    .check =
        [](const Eigenvalues& eigenvalues, const MethodOptions& options) {
          require_step_below_growth(eigenvalues, options.dt, 2);  // the solve is singular at 4
        },
    .arrays =
        [](const Problem::Data& problem, const Layout&, const MethodOptions&) {
          return 5 * static_cast<double>(problem.unknowns) + resolvent_arrays(problem);
        },
    .make = [](Dynamics& dynamics, const MethodOptions&) -> std::unique_ptr<Method> {
      return std::make_unique<Lirk4>(dynamics);
    },
};

}  // namespace spin::detail
