// Judges a step against the tolerance. docs/method.md has the formulas.
#pragma once

#include "solver/context.hpp"
#include "solver/gauge.hpp"
#include "solver/variables.hpp"
#include "terms/barriers.hpp"
#include "terms/forcing.hpp"

namespace spin::detail {

class ErrorControl {
 public:
  explicit ErrorControl(const Context& run);

  /// Takes its scales from a state that did not come from a step.
  void start(const Modes& u);

  /// After the variables have been changed from outside.
  void forget_sizes();
  /// The problem has other inputs.
  void renew() { barriers_.renew(); }
  void add_variables(Variables& all);

  /// The relative error that the next step is allowed.
  [[nodiscard]] double step_tolerance() const;

  /// Asks a step for its estimates.
  void before(Step& step);

  /// The step's error, as a multiple of what is allowed. It may throw NotFinite.
  [[nodiscard]] double judge(const Step& step, const Method& method, const Forcing::View& view);

  /// The step that was judged last is kept.
  void accept(const Step& step);

  /// That step's estimate, and a state that is free until the next.
  [[nodiscard]] const Modes& latest_error() const { return previous_error_; }
  [[nodiscard]] Modes& scratch() { return second_error_; }

  /// Before `accept`: whether the step's error was comparable to the change that it made, as where
  /// N jumps.
  [[nodiscard]] bool was_rough(const Step& step);

  /// The user is about to see the state. Warns if the rounding of t has spoilt it.
  void look(double t);

  /// The most that an unknown has grown since the start.
  [[nodiscard]] double growth() const;

 private:
  // An error is judged twice: all of it; and without its mean, against the unknown without its
  // mean.
  enum Part { whole, ripple };

  struct Unknown {
    Scale scale;
    double forecast[2] = {}, forecast_until = 0;  // sizes that it is about to grow to, by Part
    double drift = 0;                             // how far its mean has lately moved in a step
    double accumulated = 0;                       // its errors so far, in tolerances
    double noise = 0,
           rate = 0;  // where t is coarse: the errors that its rounding forced, and |u_t|
  };

  // Of one unknown in the latest step.
  struct Trial {
    Size size;
    double drift = 0;
    double noise = 0, allowed = 0;  // norms: of what may be rounding in its error, and of the whole
    double share = 0;               // the error over the tolerance, unless rounding has the say
  };

  [[nodiscard]] std::vector<Size> errors_of(const Step& step, const Forcing::View& view);
  [[nodiscard]] std::vector<double> floors_of(const Step& step, const Method& method) const;
  [[nodiscard]] double scale_of(size_t i, Part part, const Size& size, double drift) const;
  // By unknown: what a part of its error is measured against, at the two ends of the step.
  struct Ends {
    std::vector<double> before, after;
  };
  [[nodiscard]] Ends scales_of(Part part) const;
  [[nodiscard]] double judge(const Step& step, size_t i, Part part, const Ends& scales,
                             double error, double floor);
  [[nodiscard]] std::vector<Size> changes_in(const Step& step);
  void follow_rounding_of_time(const Step& step);

  Context run_;
  Barriers barriers_;
  std::vector<Unknown> unknowns_;
  std::vector<Size> sizes_;  // of the state, once known
  std::vector<double> first_norms_;
  std::vector<Trial> trials_;
  Modes error_, second_error_, previous_error_;
  int tries_ = 0;  // of the present step
};

}  // namespace spin::detail
