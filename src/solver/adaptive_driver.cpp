// Steps under a tolerance. The time is a compensated sum, so steps can be shorter than its
// rounding.
#include "linear/arnoldi.hpp"
#include "solver/adaptive_switching.hpp"
#include "solver/controller.hpp"
#include "solver/driver.hpp"

namespace spin::detail {
namespace {

// The first try, if the user gives none. It is at least the second share of t_start, so that it is
// far above that time's rounding. A poor guess costs a few steps.
constexpr double first_guess = 1e-4, first_guess_of_start = 1e-10;

// What a step whose solves fail counts as, in tolerances. The next try is 0.28 as long.
constexpr double error_of_failed_solve = 100;

// A step that fails so often has shrunk by up to 1e-100.
constexpr int most_failures = 100;

// A jump takes a few steps that are lost in the rounding of the time. A singularity takes no end.
constexpr Count most_tiny_steps = 200;

// Every so many steps, the run's progress is judged. It crawls if it needs `too_many_steps` more
// and its steps are rough; and it has stalled if it gained less than `least_progress` of its age.
constexpr Count steps_between_looks = 5000;
constexpr double too_many_steps = 3e6, least_progress = 1e-5;

// A run that gives up after growing so much has probably met a singularity.
constexpr double singular_growth = 1e3;

class AdaptiveDriver final : public Driver {
 public:
  explicit AdaptiveDriver(const Context& run)
      : Driver(run), control_(run), switching_(run, schemes_), trial_(run.dynamics.make_state()) {
    const double guess = run.options.dt > 0
                             ? run.options.dt
                             : std::max(first_guess, first_guess_of_start * std::abs(time_));
    controller_.h = std::min(guess, run.plan.largest_step);
  }

  [[nodiscard]] double usual_step() const override { return std::min(controller_.h, elapsed()); }

  void count_steps() const override {
    run_.report.steps = steps_;
    run_.report.rejected_steps = rejected_;
  }

  void prepare_leg() override {
    if (end_ > time_) begin();
  }

  void step() override { step_towards(end_); }

  bool approach(double target) override {
    const bool is_there = run_.clock.same(time_, target);
    is_there ? void(time_ = target) : step_towards(target);
    return !is_there;
  }

  void look() override {
    control_.look(time_);
    Driver::look();
  }

  [[nodiscard]] Variables variables() override {
    Variables all = Driver::variables();
    all.add("rejected_steps", &rejected_);
    all.add("next_step", &controller_.h);
    all.add("previous_error", &controller_.previous_error);
    all.add("time_rounding", &time_rounding_);
    all.add("restart_step", &restart_step_, 3);
    control_.add_variables(all);
    switching_.add_variables(all);
    return all;
  }

  void jump_to(double t) override {
    time_ = t;
    time_rounding_ = 0;
    progress_ = {steps_, time_};
  }

  void after_renewal() override {
    Driver::after_renewal();
    control_.renew();
    controller_.h = std::min(controller_.h, run_.plan.largest_step);
  }

  void go_on_afresh() override {
    Driver::go_on_afresh();
    restart_step_ = steps_;
  }

  void after_rewind() override { control_.forget_sizes(); }

  void after_loading(int version) override {
    schemes_.after_loading(version);
    version >= 2 ? control_.forget_sizes() : control_.start(u_);
    grid_monitor_.restart();
    progress_ = {steps_, time_};
    controller_.h = std::min(controller_.h, run_.plan.largest_step);
  }

 private:
  [[nodiscard]] double elapsed() const { return time_ - run_.clock.t_start; }
  [[nodiscard]] double step_to(double t) const { return t - time_ - time_rounding_; }
  [[nodiscard]] size_t whole_steps() const { return static_cast<size_t>(steps_ - restart_step_); }

  void take_state(Modes u) override {
    u_ = std::move(u);
    restart_step_ = steps_;
    progress_.tiny_steps = progress_.crawling_steps = 0;
    control_.start(u_);
  }

  void begin() {
    switching_.begin(moment(time_));
    if (steps_ == 0) schemes_.report(time_);
  }

  [[nodiscard]] Step side_step(double t, Modes& to) override {
    Step step{u_, to, time_, step_to(t), run_.clock.window(time_, t, end_), whole_steps(), true};
    step.tolerance = control_.step_tolerance();
    return step;
  }

  // Returns the error as a multiple of what is allowed.
  double try_step(Step& step) {
    control_.before(step);
    try {
      schemes_.method().step(step);
      return control_.judge(step, schemes_.method(), look_at_forcing(step));
    } catch (const NoConvergence&) {
      return error_of_failed_solve;
    } catch (const NotFinite&) {
      return HUGE_VAL;
    }
  }

  // The step of about h that ends on a double, so that the forcing sees its end exactly.
  [[nodiscard]] double representable(double h) const {
    return is_lost_in_rounding(h, time_) ? h : step_to(time_ + h);
  }

  void step_towards(double limit) {
    begin();
    const double target = run_.clock.landing(time_, limit), remaining = step_to(target);
    Controller controller = controller_;  // a failure leaves ours as it was
    const double cost_before = run_.dynamics.effort.cost();
    for (int failures = 0;; ++failures, ++rejected_) {
      if (failures == most_failures || controller.h < epsilon * epsilon * std::abs(time_))
        give_up(controller.h);
      controller.h = representable(controller.h);
      const bool lands = remaining <= controller.h;
      const double h = lands ? remaining : representable(controller.step_within(remaining));
      const double next = lands ? target : time_ + (h + time_rounding_);
      Step step{u_, trial_, time_, h, run_.clock.window(time_, next, end_), whole_steps()};
      const double error = try_step(step);
      if (error <= 1) {
        require_progress(step);

        controller.accept(h, error, run_.plan.largest_step);
        controller_ = controller;
        time_rounding_ = lands ? 0 : (h + time_rounding_) - (next - time_);
        return keep(step, next, run_.dynamics.effort.cost() - cost_before);
      }
      const std::optional<double> implicit_step = switching_.after_failure(moment(time_), h);
      implicit_step ? void(controller.h = *implicit_step) : controller.reject(h, error);
    }
  }

  void keep(const Step& step, double next, double cost) {
    schemes_.report(time_);
    std::swap(u_, trial_);
    time_ = next;
    ++steps_;
    if (run_.clock.is_stop(next)) restart_step_ = steps_;
    control_.accept(step);
    grid_monitor_.check_if_due(u_, steps_, time_);
    controller_.h =
        switching_.after_step(moment(time_), {step.h, controller_.h, cost, trial_}, control_);
  }

  // A jump takes a few very short steps, and a stiff transient many smooth ones. What never ends is
  // a singularity, or a switch that chatters and holds the run at a crawl.
  void require_progress(const Step& step) {
    progress_.tiny_steps = is_lost_in_rounding(step.h, elapsed()) ? progress_.tiny_steps + 1 : 0;
    if (progress_.tiny_steps > most_tiny_steps) give_up(step.h);
    const Count steps = steps_ - progress_.steps;
    if (steps < steps_between_looks) return;
    const double gain = time_ - progress_.time;
    const double to_go = (end_ - time_) / gain * steps_between_looks;
    const bool crawls = controller_.h < run_.plan.largest_step && to_go > too_many_steps &&
                        control_.was_rough(step);
    if (crawls && gain < least_progress * elapsed()) give_up(step.h);
    progress_ = {steps_, time_, progress_.tiny_steps,
                 crawls ? progress_.crawling_steps + steps : 0};
    if (2 * progress_.crawling_steps < steps_ || !std::isfinite(end_)) return;
    run_.warnings.once("pace", "at t = ", time_, " the step is ", rounded(step.h, 1),
                       ", so the run will take some ", rounded(to_go, 1),
                       " more: the right-hand side keeps jumping, or balances a stiff linear part; "
                       "smooth it, or use a fixed step");
  }

  [[noreturn]] void give_up(double h) const {
    blow_up(
        text("the step fell to ", rounded(h, 2),
             control_.growth() > singular_growth
                 ? " as the solution grew, so the equation may have a singularity there"
                 : text(", since the right-hand side is not finite or keeps jumping there; smooth "
                        "it, or ",
                        code_or_flags("", "have the program "),
                        "set an absolute_tolerance if an unknown has fallen to zero")));
  }

  ErrorControl control_;
  Controller controller_;
  AdaptiveSwitching switching_;
  Modes trial_;
  double time_rounding_ = 0;  // what time_ lacks of the sum of the steps
  Count rejected_ = 0;
  struct Progress {
    Count steps;  // at the latest look, and the time then
    double time;
    Count tiny_steps = 0, crawling_steps = 0;  // in a row
  } progress_{0, time_};
};

}  // namespace

std::unique_ptr<Driver> make_adaptive_driver(const Context& run) {
  return std::make_unique<AdaptiveDriver>(run);
}

}  // namespace spin::detail
