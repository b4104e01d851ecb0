// Cox and Matthews's ETDRK4. With E = φ₀(hL/2) and Q = (h/2) φ₁(hL/2),
//
//   a = Eu + Q N(u),   b = Eu + Q N(a),   c = Ea + Q (2N(b) - N(u)),
//   u⁺ = φ₀(hL) u + h f₁ N(u) + h f₂ (N(a) + N(b)) + h f₃ N(c).
//
// The error estimate has two parts. One is the change from putting N(u⁺) for N(c). That is blind
// to a forcing, for which the scheme is Simpson's rule; so the other is that rule's error, from the
// fourth difference δ⁴N over the half steps.
#include "schemes/etdrk4.hpp"

#include "spectral/combine.hpp"

namespace spin::detail {
namespace {

class Etdrk4 final : public Method {
 public:
  Etdrk4(Dynamics& dynamics, std::unique_ptr<Exponential> exponential, double dt)
      : dynamics_(dynamics),
        basis_(std::move(exponential)),
        whole_(basis_->functions(dt)),
        u_(dynamics.make_state()),
        a_(dynamics.make_state()),
        nu_(dynamics.make_state()),
        nab_(dynamics.make_state()),
        entered_(dynamics.make_scratch()),
        result_(dynamics.make_scratch()) {}

  void step(const Step& step) override {
    if (step.aside && (!aside_ || step.h != aside_h_)) {
      aside_.reset();
      aside_ = basis_->functions(step.h);
      aside_h_ = step.h;
    }
    PhiFunctions& phi = step.aside ? *aside_ : *whole_;
    const auto leave = [&](Task task, const double* x, double* modes) {
      basis_->leave(task, x, modes);
      return modes;
    };
    const auto half_step = [&](Task task, const Modes& from, const double* n, double* out) {
      phi.apply(task, {{Phi::exp_half, from.panel(task.panel)}, {Phi::step_half, n}}, out);
      return out;
    };

    dynamics_.load(step.from);
    dynamics_.stage(step.t, [&](Task task, double* n) {
      double* nu = nu_.panel(task.panel);
      basis_->enter(task, step.from.panel(task.panel), u_.panel(task.panel));
      basis_->enter(task, n, nu);
      return leave(task, half_step(task, u_, nu, a_.panel(task.panel)), n);
    });
    dynamics_.stage(step.t + step.h / 2, [&](Task task, double* n) {
      basis_->enter(task, n, nab_.panel(task.panel));
      return leave(task, half_step(task, u_, nab_.panel(task.panel), result_[task.thread]), n);
    });
    dynamics_.stage(step.t + step.h / 2, [&](Task task, double* n) {
      double *nb = entered_[task.thread], *nab = nab_.panel(task.panel);
      basis_->enter(task, n, nb);
      combine(dynamics_.size(), {nb, nu_.panel(task.panel)},
              {{nab, nab, 1, 0}, {nb, nullptr, 2, -1}});
      return leave(task, half_step(task, a_, nb, result_[task.thread]), n);
    });
    dynamics_.stage(step.t + step.h, [&](Task task, double* n) {
      double* nc = entered_[task.thread];
      basis_->enter(task, n, nc);
      if (step.error != nullptr) estimate(step, task, nc);
      phi.apply(task,
                {{Phi::exp, u_.panel(task.panel)},
                 {Phi::f1, nu_.panel(task.panel)},
                 {Phi::f2, nab_.panel(task.panel)},
                 {Phi::f3, nc}},
                result_[task.thread]);
      return leave(task, result_[task.thread], step.to.panel(task.panel));
    });
    dynamics_.holds(&step.to);
  }

  [[nodiscard]] size_t estimate_span(size_t) const override { return 2; }

 private:
  // Over two steps, h f₃ (N(u⁺) - N(c) + δ⁴N / 30).
  void estimate(const Step& step, Task task, const double* nc) {
    double* error = step.error->panel(task.panel);
    const Addends terms{nu_.panel(task.panel), nab_.panel(task.panel), nc};
    if (step.phase == 0)
      return combine(dynamics_.size(), terms, {{error, nullptr, 1. / 30, -2. / 30, -1}});
    combine(dynamics_.size(), terms, {{error, error, 1 + 6. / 30, -2. / 30, 1. / 30}});
    whole_->apply(task, {{Phi::f3, error}}, result_[task.thread]);
    basis_->leave(task, result_[task.thread], error);
  }

  Dynamics& dynamics_;
  std::unique_ptr<Exponential> basis_;
  std::unique_ptr<PhiFunctions> whole_, aside_;
  double aside_h_ = 0;
  Modes u_, a_, nu_, nab_;  // in the basis; the last is N(a), and then N(a) + N(b)
  Scratch entered_, result_;
};

}  // namespace

std::unique_ptr<Method> make_etdrk4(Dynamics& dynamics, std::unique_ptr<Exponential> exponential,
                                    double dt) {
  return std::make_unique<Etdrk4>(dynamics, std::move(exponential), dt);
}

}  // namespace spin::detail
