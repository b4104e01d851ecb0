// A state, its time, and the steps that move them on. There are two drivers: one takes a fixed
// step, and the other keeps to a tolerance.
#pragma once

#include "solver/grid_monitor.hpp"
#include "solver/scheme_switch.hpp"
#include "terms/forcing.hpp"

namespace spin::detail {

class Driver {
 public:
  virtual ~Driver() = default;

  [[nodiscard]] double time() const { return time_; }
  [[nodiscard]] virtual const Modes& state() const { return u_; }
  [[nodiscard]] SchemeSwitch& schemes() { return schemes_; }

  /// Goes on from values that the user gave, at the present time.
  void set_state(std::span<const SharedValues> fields);

  /// Puts the run at another time, which is not before t_start. A new state must follow.
  virtual void jump_to(double t) = 0;

  /// The plan is new, since an input is.
  virtual void after_renewal() { forcing_ = Forcing(run_.dynamics.problem()); }
  /// The right-hand side has jumped at the present time.
  virtual void go_on_afresh() { schemes_.restart(); }

  /// Says where the steps will end, so that none looks beyond.
  void set_end(double end) { end_ = end; }

  /// The run is about to go to that end. Observers have yet to be told which scheme it starts in.
  virtual void prepare_leg() = 0;

  /// Takes one step, which goes past that end only if it is fixed.
  virtual void step() = 0;

  /// Takes one step towards `target`, or else lands on it. Returns whether it took a step.
  virtual bool approach(double target) = 0;

  /// The state at a later time, within about a step. It is the very step that would land there,
  /// but it leaves the run as it was.
  void look_ahead(double t, Modes& to);

  /// The length of the steps here, which is 0 if the run has yet to find one.
  [[nodiscard]] virtual double usual_step() const = 0;

  /// The user is about to see the state, so any warning that is pending is given.
  virtual void look() { grid_monitor_.look(state(), time_); }

  /// Throws if the state is the end of a numerical explosion.
  virtual void require_sound() const {}

  /// Brings the report's counts of steps up to date.
  virtual void count_steps() const = 0;

  [[nodiscard]] virtual Variables variables();

  /// The variables have been put back to those of an earlier time of this run; or have been
  /// replaced by a checkpoint's, of this version. If the second throws, they can be put back.
  virtual void after_rewind() = 0;
  virtual void after_loading(int version) = 0;

 protected:
  explicit Driver(const Context& run);

  /// Makes `u` the state, and `u_` the array that holds it.
  virtual void take_state(Modes u) = 0;
  [[nodiscard]] virtual Step side_step(double t, Modes& to) = 0;

  [[nodiscard]] SchemeSwitch::Moment moment(double t) const;
  [[nodiscard]] Forcing::View look_at_forcing(const Step& step);
  [[noreturn]] void blow_up(const std::string& remedy) const;

  Context run_;
  Forcing forcing_;
  GridMonitor grid_monitor_;
  SchemeSwitch schemes_;
  Modes u_;
  double time_, end_ = HUGE_VAL;
  Count steps_ = 0;
  Count restart_step_ = 0;  // the first whole step after the latest stop or new state
};

std::unique_ptr<Driver> make_fixed_driver(const Context& run);
std::unique_ptr<Driver> make_adaptive_driver(const Context& run);

}  // namespace spin::detail
