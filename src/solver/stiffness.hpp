// Looks for stiffness in N, and decides when an automatic run is to be in rosenbrock4.
#pragma once

#include "solver/context.hpp"
#include "solver/error_control.hpp"

namespace spin::detail {

class StiffnessWatch {
 public:
  explicit StiffnessWatch(const Context& run) : run_(run) {}

  [[nodiscard]] bool is_implicit() const { return is_implicit_ != 0 && run_.plan.may_switch; }
  void add_variables(Snapshot& snapshot);

  /// The run keeps its scheme from now on.
  void pin() { next_look_ = never; }

  /// The user has put another state in place of the old one.
  void restart() { has_begun_ = 0; }

  /// Where the run is. `horizon` is about how long it has yet to go.
  struct Moment {
    const Modes& u;
    double t, steps, horizon;
  };

  /// Before the first step from a state that the user gave. Whatever the scheme, it fails if the
  /// equation diffuses backwards.
  void begin(const Moment& now);

  /// After a fixed step. Returns whether the scheme has changed.
  bool after_fixed_step(const Moment& now, const Method& method);

  /// A step that was kept under a tolerance.
  struct Taken {
    double h, next;  ///< its length, and that of the next
    double cost;     ///< in evaluations of N, its failures included
    Modes& before;   ///< the state that it began from, which may be overwritten
  };

  /// Returns the next step's length. If the scheme has gone back to ARK4, that step is on trial.
  [[nodiscard]] double after_adaptive_step(const Moment& now, const Taken& taken,
                                           const Method& method, ErrorControl& control);

  /// After a step of length h has failed. If it was on trial, returns the one to go on with in
  /// rosenbrock4; and otherwise 0.
  [[nodiscard]] double after_failure(double h, double steps);

 private:
  static constexpr double never = 1e300, least_patience = 8;

  [[nodiscard]] bool fits(double t);
  [[nodiscard]] bool is_held_back(const Moment& now, const Taken& taken,
                                  ErrorControl& control) const;
  [[nodiscard]] double consider_leaving(const Moment& now, const Taken& taken,
                                        const Method& method);
  void judge_load(const Moment& now, double load);

  Context run_;

  // All are doubles, as a checkpoint holds them.
  double is_implicit_ = 0, has_begun_ = 0;
  double next_look_ = 0, interval_ = 0;  // in steps
  double load_ = 0;                      // at the latest look, with a fixed step
  double patience_ = least_patience;     // the steps that ARK4 is given, once it is back
  double explicit_step_ = 0;             // the latest that it is known to manage
  double implicit_step_ = 0;             // set while it is on trial
  double saving_ = 0;                    // by this spell of rosenbrock4, in steps of ARK4
};

}  // namespace spin::detail
