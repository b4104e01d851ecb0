// A run's two schemes: its usual one, and rosenbrock4 for while N is stiff. fixed_switching.hpp and
// adaptive_switching.hpp decide between them.
#pragma once

#include <limits>

#include "linear/local_symbol.hpp"
#include "solver/context.hpp"
#include "solver/variables.hpp"

namespace spin::detail {

class SchemeSwitch {
 public:
  explicit SchemeSwitch(const Context& run);

  /// Where the run is. `horizon` is about how long it has yet to go.
  struct Moment {
    const Modes& u;
    double t;
    Count steps;
    double horizon;
  };

  [[nodiscard]] bool is_implicit() const { return is_implicit_; }
  [[nodiscard]] Scheme scheme() const { return is_implicit_ ? Scheme::rosenbrock4 : usual_scheme_; }
  [[nodiscard]] Scheme usual_scheme() const { return usual_scheme_; }
  [[nodiscard]] Method& method();
  [[nodiscard]] Method& usual_method() { return *usual_method_; }

  /// Puts another in place of the usual scheme, to take up its checkpoint.
  void exchange(Scheme& scheme, std::unique_ptr<Method>& method);

  /// The plan is new. Its scheme is `method`, or if that is null, the one in use.
  void renew(std::unique_ptr<Method> method);

  /// Whether it did. If rosenbrock4 will not fit in memory, the run warns, and never switches
  /// again.
  bool go_implicit(double t);
  void go_back() { is_implicit_ = false; }

  /// Enters the scheme in the report, as a change at this time if it is one.
  void report(double t);

  /// Stiffness is looked for now and then, at an `interval` in steps.
  [[nodiscard]] bool may_switch() const { return run_.plan.may_switch && next_look_ != never; }
  [[nodiscard]] bool is_look_due(Count steps) const { return may_switch() && steps >= next_look_; }
  void look_again_at(Count steps) { next_look_ = steps; }
  Count interval = 0;

  /// True once for each state that the user gives.
  [[nodiscard]] bool begins() { return !std::exchange(has_begun_, true); }
  void restart() { has_begun_ = false; }

  /// Hands over the local symbol at a state, unless N is not finite there, which the next step will
  /// report. Fails if the equation diffuses backwards, enough to matter in a time h.
  void with_symbol(const Moment& now, double h, FunctionRef<void(const LocalSymbol&)> use) const;

  void add_variables(Variables& all);

  /// Returns whether the checkpoint was in rosenbrock4, and this run may not be.
  bool after_loading(int version);

 private:
  static constexpr Count never = std::numeric_limits<Count>::max();

  Context run_;
  Scheme usual_scheme_;
  std::unique_ptr<Method> usual_method_, implicit_method_;
  bool is_implicit_ = false, has_begun_ = false;
  Count next_look_ = 0;
};

/// How far N may go before the explicit part of this scheme is unstable.
const LocalSymbol::Limits& stability_limits(Scheme scheme);

}  // namespace spin::detail
