// The time loop.
#include <cmath>
#include <spin/solver/run.hpp>

#include "solver/events.hpp"
#include "solver/simulation.hpp"
#include "solver/timetable.hpp"
#include "support/message.hpp"

namespace spin {
namespace detail {
namespace {

// Returns whether to go on. If one rank stops or throws, all do.
bool fire(Simulation& simulation, const Watcher& watcher, Events& events) {
  events.read_again();
  if (watcher.schedule.kind != Schedule::Kind::each_step) {
    simulation.look();
    simulation.require_sound();
    static_cast<void>(simulation.state());
  }
  return simulation.ranks().agree_on_max(
             [&] { return watcher.fire(simulation.time()) ? 0.0 : 1.0; }) == 0;
}

bool step_to(Simulation& simulation, double target, Watchers watchers, Events& events) {
  bool go_on = true;
  while (go_on && simulation.time() != target) {
    const bool has_stepped = events.approach(target);
    for (const Watcher* watcher : events.due()) go_on = fire(simulation, *watcher, events) && go_on;
    for (const Watcher* watcher : watchers) {
      if (has_stepped && watcher->schedule.kind == Schedule::Kind::each_step)
        go_on = fire(simulation, *watcher, events) && go_on;
    }
  }
  return go_on;
}

// Marks a solver as inside `advance_to` while it lives.
class Advancing {
 public:
  explicit Advancing(bool& flag) : flag_(flag) { flag_ = true; }
  Advancing(const Advancing&) = delete;
  Advancing& operator=(const Advancing&) = delete;
  ~Advancing() { flag_ = false; }

 private:
  bool& flag_;
};

}  // namespace

void check_target(const Simulation& simulation, double t) {
  if (!std::isfinite(t)) fail("cannot advance to t = ", t, "; give a finite time");
  if (t < simulation.time() && !simulation.same_time(t, simulation.time())) {
    fail("cannot advance to t = ", t, " from t = ", simulation.time(), "; time runs forwards only");
  }
  const Options& options = simulation.options();
  const double step = options.tolerance > 0 ? options.max_dt : options.dt;
  if (step < least_step_of_time * std::max(std::abs(t), t - simulation.t_start())) {
    fail("reaching t = ", t, " in steps of ", step,
         " would lose them in its rounding; use larger steps");
  }
}

Run::Run(const Problem& problem, std::span<const SharedValues> start, const Options& options)
    : simulation_(std::make_unique<Simulation>(problem, start, options)) {}
Run::Run(Run&& other) noexcept = default;
Run& Run::operator=(Run&& other) noexcept = default;
Run::~Run() = default;

Simulation& Run::simulation() const {
  if (!simulation_) fail("this Solver has been moved from; use the one that it was moved to");
  return *simulation_;
}

Simulation& Run::to_move() const {
  if (is_advancing_)
    fail("an observer cannot move its own solver; have it return false, and then do so");
  return simulation();
}

void Run::step() { to_move().step(); }
double Run::time() const { return simulation().time(); }
void Run::set_state(std::span<const SharedValues> state, const LayerCounts& layers) {
  simulation().set_state(state, layers);
}

void Run::set(const Supply& input, const Datum& value) { simulation().set(input, value); }

const std::vector<SharedValues>& Run::state() const {
  if (!is_advancing_) simulation().look();
  return simulation().state();
}

const LayerCounts& Run::layers() const { return simulation().written().layers; }

Report Run::report() const { return simulation().report(); }
Scheme Run::scheme() const { return simulation().report().scheme; }

bool Run::advance_to(double t, Watchers watchers) {
  Simulation& run = to_move();
  run.ranks().require_same(exact(t), "time to advance to");
  check_target(run, t);
  const Advancing advancing(is_advancing_);
  const OncePerTopic once(run.topics_of_observers());
  run.aim_at(t);
  Events events(run, watchers);
  std::vector<Timetable> timetables;
  for (const Watcher* watcher : watchers) {
    timetables.emplace_back(watcher->schedule, run, t);
    run.ranks().agree([&] { watcher->begin(run.info(t)); });
  }
  const auto is_due = [&](const Timetable& timetable) {
    return std::isfinite(timetable.next()) && run.same_time(timetable.next(), run.time());
  };
  for (;;) {
    double target = t;
    for (const Timetable& timetable : timetables) target = std::min(target, timetable.next());
    if (run.same_time(target, t)) target = t;
    if (!step_to(run, target, watchers, events)) return false;

    bool go_on = true;
    for (size_t i = 0; i < timetables.size(); ++i) {
      if (!is_due(timetables[i])) continue;
      timetables[i].pass();
      go_on = fire(run, *watchers[i], events) && go_on;
    }
    if (go_on && target != t) continue;
    run.look();
    run.require_sound();
    return go_on;
  }
}

void Run::finish(Watchers watchers) {
  Simulation& run = simulation();
  const double t_start = run.t_start(), t_end = run.options().t_end;
  std::string outside;
  for (const Watcher* watcher : watchers) {
    for (const double t : watcher->schedule.times) {
      if (outside.empty() && !run.same_time(t, std::clamp(t, t_start, t_end))) outside = text(t);
    }
  }
  if (!outside.empty()) {
    run.warn(warning_text("at_times asks for t = ", outside, ", but the run is from ", t_start,
                          " to ", t_end, "; remove that time, or lengthen the run"));
  }
  advance_to(t_end, watchers);
}

std::string switches_text(const Report& report) {
  const size_t count = report.switches.size();
  if (count == 0) return "";
  return text(" since t = ", rounded(report.switches.back(), 3),
              count > 1 ? text(", after ", count, " changes of scheme") : "");
}

}  // namespace detail

std::string to_string(const Report& report) {
  using detail::rounded;
  return detail::text(
      to_string(report.scheme), detail::switches_text(report), ": ", report.steps, " steps",
      report.rejected_steps > 0 ? detail::text(" (and ", report.rejected_steps, " rejected)") : "",
      " in ", rounded(report.seconds, 3), " s, with ", report.evaluations, " evaluations",
      report.solves > 0 ? detail::text(" and ", report.iterations, " iterations") : "",
      "; worst resolution error ", rounded(report.resolution_error, 1), ", worst error of a step ",
      rounded(report.time_error, 1));
}

}  // namespace spin
