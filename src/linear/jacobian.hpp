// The whole right-hand side F = Lu + N(u, t), and its derivative J about a state.
#pragma once

#include "linear/linear_part.hpp"
#include "linear/local_symbol.hpp"

namespace spin::detail {

class Jacobian {
 public:
  explicit Jacobian(Dynamics& dynamics)
      : dynamics_(dynamics),
        tangent_(dynamics, Wanted::tangent),
        linear_(dynamics),
        symbol_(dynamics, tangent_) {}

  static double arrays(const Problem::Data& problem, const Layout& layout) {
    return Tangent::arrays(problem, layout, Wanted::tangent) + 1;
  }

  /// Fails if the equation diffuses backwards there, enough to matter in a step of h.
  void move_to(const Modes& u, double t, double h) {
    tangent_.linearise_about(u, t);
    symbol_.update();
    symbol_.require_forward(t, h);
  }

  /// F(u, t), at any state.
  void evaluate(const Modes& u, double t, Receiver receive) {
    dynamics_.evaluate(u, t, [&](Task task, double* n) { finish(task, u, n, receive); });
  }

  /// Jx
  void apply(const Modes& x, Receiver receive) {
    tangent_.apply(x, [&](Task task, double* n) { finish(task, x, n, receive); });
  }

  [[nodiscard]] Tangent& tangent() { return tangent_; }
  [[nodiscard]] LinearPart& linear() { return linear_; }
  [[nodiscard]] const LocalSymbol& symbol() const { return symbol_; }

 private:
  void finish(Task task, const Modes& x, double* n, Receiver receive) {
    linear_.add(task, x.panel(task.panel), n);
    receive(task, n);
  }

  Dynamics& dynamics_;
  Tangent tangent_;
  LinearPart linear_;
  LocalSymbol symbol_;
};

}  // namespace spin::detail
