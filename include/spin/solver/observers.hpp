// Callbacks at chosen times of a run.
#pragma once

#include <concepts>
#include <utility>
#include <vector>

namespace spin {
namespace detail {

struct Schedule {
  enum class Kind { every, at_times, each_step, event };

  Kind kind;
  double interval = 0;
  std::vector<double> times{};  // rising
};

Schedule schedule_every(double interval);
Schedule schedule_at(std::vector<double> times);

struct NoTrigger {};

template <class Callback, bool TakesState, class Trigger = NoTrigger>
struct Observer {
  Schedule schedule;
  mutable Callback callback;
  mutable Trigger trigger{};
};

template <class T>
inline constexpr bool is_observer = false;
template <class Callback, bool TakesState, class Trigger>
inline constexpr bool is_observer<Observer<Callback, TakesState, Trigger>> = true;

template <class T>
concept AnObserver = is_observer<T>;

}  // namespace detail

// Each of these keeps a copy of its callback. A callback that returns false ends the run. One
// with a member `begin(const RunInfo&)` is told about the run first.

/// Calls `callback(t, state)` at t_start, t_start + interval, and so on.
template <std::move_constructible Callback>
[[nodiscard]] detail::Observer<Callback, true> every(double interval, Callback callback) {
  return {detail::schedule_every(interval), std::move(callback)};
}

/// Calls `callback(t, state)` at each of these times, in rising order.
template <std::move_constructible Callback>
[[nodiscard]] detail::Observer<Callback, true> at_times(std::vector<double> times,
                                                        Callback callback) {
  return {detail::schedule_at(std::move(times)), std::move(callback)};
}

/// Calls `callback(t, state)` where the number `g(t, state)` changes sign, or falls to zero. It is
/// looked at after each step, so two changes within one step go unseen.
template <std::move_constructible G, std::move_constructible Callback>
[[nodiscard]] detail::Observer<Callback, true, G> when(G g, Callback callback) {
  return {{detail::Schedule::Kind::event}, std::move(callback), std::move(g)};
}

/// Calls `callback(t)` after each step. It gets no state, so it costs nothing.
template <std::invocable<double> Callback>
[[nodiscard]] detail::Observer<Callback, false> each_step(Callback callback) {
  return {{detail::Schedule::Kind::each_step}, std::move(callback)};
}

}  // namespace spin
