#include "solver/events.hpp"

#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>

namespace spin::detail {
namespace {

double sign_of(double x) { return x > 0 ? 1 : x < 0 ? -1 : 0; }

}  // namespace

Events::Events(Simulation& simulation, Watchers watchers) : run_(simulation) {
  for (const Watcher* watcher : watchers) {
    if (watcher->schedule.kind == Schedule::Kind::event) events_.push_back({watcher});
  }
}

// All ranks take one value, so that they keep in step.
double Events::g_of(const Event& event) {
  static_cast<void>(run_.state());
  return run_.ranks().agree_on_max([&] {
    const double g = event.watcher->trigger(run_.time());
    if (std::isfinite(g)) return g;
    fail("the g of when(g, callback) is ", g, " at t = ", run_.time(),
         "; have it return a finite number");
  });
}

double Events::g_at(const Event& event, double t) {
  double g = 0;
  run_.peek(t, [&] { g = g_of(event); });
  return g;
}

void Events::see(Event& event, double time, double g) {
  event = {event.watcher, sign_of(g), time, g, event.after};
}

void Events::before_step() {
  if (revision_ != run_.revision()) {
    revision_ = run_.revision();
    for (Event& event : events_) see(event, run_.time(), g_of(event));
  }
  starts_as_given_ = run_.is_given();
  run_.mark();
}

std::optional<double> Events::after_step() {
  const double end = run_.time();
  // A state that was given at an event has a g of zero but for rounding, and may go either way.
  const auto is_undecided = [&](const Event& event) {
    const double slack = starts_as_given_ ? 1e-9 * std::abs(event.after) : 0;
    return event.after != 0 && (event.sign == 0 || std::abs(event.g) < slack);
  };
  const auto changes = [](const Event& event) {
    return event.sign != 0 && event.sign * event.after <= 0;
  };
  bool is_plain = true;
  for (Event& event : events_) {
    event.after = g_of(event);
    // A g that will reach zero within the rounding of the time has reached it.
    if (std::abs(event.after) * (end - event.time) <
        1e-14 * std::abs(end * (event.g - event.after)))
      event.after = 0;
    if (event.time != end && (changes(event) || is_undecided(event))) is_plain = false;
  }
  if (is_plain || run_.is_given()) {
    for (Event& event : events_) see(event, end, event.after);
    return {};
  }

  run_.rewind();
  double first = HUGE_VAL;
  for (Event& event : events_) {
    if (is_undecided(event)) {
      const double soon = event.time + 1e-4 * (end - event.time);
      see(event, soon, g_at(event, soon));
    }
    event.change = changes(event) ? locate(event, end) : HUGE_VAL;
    first = std::min(first, event.change);
  }
  return first;
}

// The far end of a tight bracket, so that g has its new sign there.
double Events::locate(const Event& event, double end) {
  if (event.sign * event.g <= 0) return event.time;  // it changed along with another
  const auto is_tight = [&](double a, double b) {
    return b - a <= 1e-13 * (end - event.time) || run_.same_time(a, b);
  };
  // Zero counts as the far side, so that where g falls to zero and stays, the start of that is
  // found.
  const auto side = [&](double g) { return g == 0 ? -event.sign * 1e-17 * std::abs(event.g) : g; };
  std::uintmax_t iterations = 100;
  return boost::math::tools::toms748_solve([&](double t) { return side(g_at(event, t)); },
                                           event.time, end, event.g, side(event.after), is_tight,
                                           iterations)
      .second;
}

std::vector<const Watcher*> Events::arrive() {
  std::vector<const Watcher*> due;
  const double now = run_.time();
  for (Event& event : events_) {
    const bool is_due = event.change <= now || run_.same_time(event.change, now);
    const double sign = is_due ? sign_of(event.after) : event.sign;
    see(event, now, g_of(event));
    event.sign = sign;
    if (is_due) due.push_back(event.watcher);
  }
  return due;
}

}  // namespace spin::detail
