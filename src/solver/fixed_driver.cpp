// Fixed steps. They end on the lattice t_start + k dt, and a stop splits the one that it falls in.
// A time between two steps is reached by a short step aside, which leaves the trajectory as it was.
#include "linear/arnoldi.hpp"
#include "solver/driver.hpp"
#include "solver/fixed_switching.hpp"
#include "solver/step_monitor.hpp"

namespace spin::detail {
namespace {

std::string smaller_step() {
  return text("try a smaller ", option("dt"), ", or set a ", option("tolerance"));
}

// Here `steps_` counts the steps that end on the lattice.
class FixedDriver final : public Driver {
 public:
  explicit FixedDriver(const Context& run)
      : Driver(run),
        dt_(run.options.dt),
        monitor_(run),
        switching_(run, schemes_),
        aside_(run.dynamics.make_state()) {}

  [[nodiscard]] const Modes& state() const override { return is_aside_ ? aside_ : u_; }
  [[nodiscard]] double usual_step() const override { return dt_; }
  void count_steps() const override { run_.report.steps = steps_ + extra_steps_; }

  void prepare_leg() override {
    constexpr double slack = 0.01;  // of a step, for the rounding of the end
    if (end_ > time_) begin();
    monitor_.aim_at(static_cast<Count>((end_ - run_.clock.t_start) / dt_ + slack));
  }

  bool approach(double target) override {
    if (!run_.clock.same(time_, target)) {
      const double next = next_time();
      const bool is_due = next < target || run_.clock.same(next, target);
      is_due ? step() : step_aside(target);
      if (run_.clock.same(time_, target)) time_ = target;
      return is_due;
    }
    time_ = target;
    return false;
  }

  void step() override {
    begin();
    draw_noise();
    const double from = time_of_u(), to = next_time();
    const bool ends_on_lattice = to == time_of_step(steps_ + 1);
    const bool is_whole = ends_on_lattice && steps_ >= restart_step_;
    Step step{u_,
              u_,
              from,
              is_whole ? dt_ : to - from,
              run_.clock.window(from, to, end_),
              whole_steps(),
              !is_whole};
    const Forcing::View view = take(step, true);
    ++(ends_on_lattice ? steps_ : extra_steps_);
    time_ = to;
    is_aside_ = false;
    const bool is_stop = run_.clock.is_stop(to);
    if (is_stop) restart();
    monitor_.after(step, schemes_.method(), view, steps_);
    if (is_stop) monitor_.interrupt();
    grid_monitor_.check_if_due(u_, steps_ + extra_steps_, time_);
    require_sound();
    if (!ends_on_lattice || !switching_.after_step(moment(time_))) return;
    restart();
    monitor_.interrupt();
    schemes_.report(time_);
  }

  void look() override {
    monitor_.look(state(), time_, schemes_.method(), steps_);
    Driver::look();
  }

  void require_sound() const override {
    if (!monitor_.has_exploded()) return;
    blow_up("the steps have lost all accuracy, and it has grown a millionfold; " + smaller_step());
  }

  [[nodiscard]] Variables variables() override {
    Variables all = Driver::variables();
    all.add("extra_steps", &extra_steps_, 2);
    all.add("restart_time", &restart_time_, 2);
    all.add("restart_step", &restart_step_, 2);
    all.add("old_noise_steps", &old_noise_steps_, 3);
    switching_.add_variables(all);
    return all;
  }

  void jump_to(double t) override {
    time_ = t;
    steps_ = std::llround((t - run_.clock.t_start) / dt_);
    if (time_of_step(steps_) > t && !run_.clock.same(time_of_step(steps_), t)) --steps_;
  }

  void after_renewal() override {
    Driver::after_renewal();
    monitor_.renew();
  }

  void go_on_afresh() override {
    Driver::go_on_afresh();
    if (std::exchange(is_aside_, false)) std::swap(u_, aside_);
    restart();
    monitor_.interrupt();
  }

  void after_rewind() override {
    find_state_aside();
    monitor_.after_rewind();
  }

  void after_loading(int version) override {
    if (version < 3 && !run_.clock.same(time_of_step(steps_), time_)) old_noise_steps_ = steps_ + 1;
    const bool has_left_rosenbrock = schemes_.after_loading(version);
    try {
      find_state_aside();
    } catch (const NotFinite&) {
      fail(
          "the right-hand side is not finite on the checkpoint's state; resume with the callables "
          "that it was written with");
    }
    if (has_left_rosenbrock && steps_ > restart_step_) {  // a multistep scheme has no history
      restart_step_ = steps_;
      schemes_.usual_method().restart();
    }
    grid_monitor_.restart();
    monitor_.start(u_, steps_);
  }

 private:
  [[nodiscard]] double time_of_step(Count steps) const {
    return run_.clock.t_start + static_cast<double>(steps) * dt_;
  }
  [[nodiscard]] double time_of_u() const {
    return steps_ < restart_step_ ? restart_time_ : time_of_step(steps_);
  }
  [[nodiscard]] double next_time() const {
    return run_.clock.landing(time_of_u(), time_of_step(steps_ + 1));
  }
  [[nodiscard]] size_t whole_steps() const {
    return static_cast<size_t>(std::max<Count>(steps_ - restart_step_, 0));
  }

  void take_state(Modes u) override {
    const bool is_first = u_.parts() + u_.numbers() == 0;
    is_first ? monitor_.start(u, 0) : monitor_.replace(state(), u);
    u_ = std::move(u);
    is_aside_ = false;
    restart();
  }

  // The past is no guide beyond a stop, a change of scheme, or a new state.
  void restart() {
    restart_step_ = run_.clock.same(time_, time_of_step(steps_)) ? steps_ : steps_ + 1;
    restart_time_ = time_;
    schemes_.usual_method().restart();
  }

  void begin() {
    switching_.begin(moment(time_of_u()));
    schemes_.report(time_of_u());
  }

  // All that lies between two points of the lattice has one noise, wherever the run began.
  void draw_noise() {
    run_.dynamics.draw(
        {std::llround(run_.clock.t_start / dt_) + steps_, dt_, steps_ < old_noise_steps_});
  }

  [[nodiscard]] Step side_step(double t, Modes& to) override {
    draw_noise();
    const double from = time_of_u();
    return {u_, to, from, t - from, run_.clock.window(from, t, end_), whole_steps(), true};
  }

  void step_aside(double target) {
    begin();
    Step step = side_step(target, aside_);
    const Forcing::View view = take(step, false);
    time_ = target;
    is_aside_ = true;
    monitor_.after(step, schemes_.method(), view, steps_);
  }

  // The variables hold only the state at the start of the step that `time_` is in.
  void find_state_aside() {
    const bool is_between = !run_.clock.same(time_of_u(), time_);
    if (is_between) schemes_.method().step(side_step(time_, aside_));
    is_aside_ = is_between;
  }

  Forcing::View take(Step& step, bool is_kept) {
    require_sound();
    Forcing::View view = look_at_forcing(step);
    monitor_.before(step, schemes_.method(), view, steps_, is_kept);
    try {
      schemes_.method().step(step);
    } catch (const NoConvergence&) {
      monitor_.interrupt();
      fail("at t = ", step.t, " a Krylov solve of ", to_string(schemes_.scheme()),
           " does not converge with ", option("dt", dt_), "; use a smaller ", option("dt"),
           ", or set a ", option("tolerance"));
    } catch (const NotFinite&) {
      monitor_.interrupt();
      blow_up(smaller_step());
    } catch (...) {
      monitor_.interrupt();
      throw;
    }
    return view;
  }

  double dt_;
  StepMonitor monitor_;
  FixedSwitching switching_;
  Modes aside_;  // the state at `time_`, if that lies between two steps
  bool is_aside_ = false;
  Count extra_steps_ = 0;  // those that ended at a stop
  double restart_time_ = 0;
  Count old_noise_steps_ = 0;  // those before this one have the noise of a version 2 checkpoint
};

}  // namespace

std::unique_ptr<Driver> make_fixed_driver(const Context& run) {
  return std::make_unique<FixedDriver>(run);
}

}  // namespace spin::detail
