#include "solver/clock.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace spin::detail {
namespace {

// How far the stages keep from a stop. It is enough to put 15 + 0.1*t on the right side of 15.2,
// and too little to affect a step.
double margin(double stop, double h) {
  constexpr double share_of_step = 1e-9;
  return std::max(2 * epsilon * std::abs(stop), share_of_step * h);
}

}  // namespace

bool Clock::same(double a, double b) const {
  const double gap = std::abs(a - b);
  return std::isfinite(gap) &&
         gap <= 4 * epsilon * std::max({std::abs(a), std::abs(b), std::abs(t_start)});
}

bool Clock::is_stop(double t) const { return same(around(t).last, t); }

Clock::Stops Clock::around(double t) const {
  Stops found;
  for (const Knots& knots : stops_) {
    long long j = knots.last_up_to(t);
    while (same(knots[j + 1], t)) ++j;
    found = {std::max(found.last, knots[j]), std::min(found.next, knots[j + 1])};
  }
  return found;
}

double Clock::landing(double t, double limit) const {
  const double next = around(t).next;
  return next < limit && !same(next, limit) ? next : limit;
}

// A stop can lie within its margin of a step's end without being that end.
Window Clock::window(double from, double to, double end) const {
  Window window{from, same(to, end) ? std::min(to, end) : to};
  const auto [last, next] = around(from);
  if (std::isfinite(next)) window.last = std::min(window.last, next - margin(next, to - from));
  if (std::isfinite(last)) window.first = std::max(from, last + margin(last, to - from));
  window.last = std::max(window.first, window.last);
  return window;
}

}  // namespace spin::detail
