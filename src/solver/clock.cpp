#include "solver/clock.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace spin::detail {
namespace {

constexpr double epsilon = std::numeric_limits<double>::epsilon();

// Enough to put 15 + 0.1*t on the right side of 15.2, and too little to affect a step.
double margin(double stop, double h) { return std::max(2 * epsilon * std::abs(stop), 1e-9 * h); }

}  // namespace

Clock::Clock(const double& t_start, std::vector<double> stops)
    : t_start_(t_start), stops_(std::move(stops)) {
  std::sort(stops_.begin(), stops_.end());
}

bool Clock::same(double a, double b) const {
  const double gap = std::abs(a - b);
  return std::isfinite(gap) &&
         gap <= 4 * epsilon * std::max({std::abs(a), std::abs(b), std::abs(t_start_)});
}

std::span<const double> Clock::stops_at(double t) const {
  const auto first = std::partition_point(stops_.begin(), stops_.end(),
                                          [&](double stop) { return stop < t && !same(stop, t); });
  return {first, std::find_if(first, stops_.end(), [&](double stop) { return !same(stop, t); })};
}

double Clock::landing(double t, double limit) const {
  const auto next = std::partition_point(stops_.begin(), stops_.end(),
                                         [&](double stop) { return stop < t || same(stop, t); });
  return next != stops_.end() && *next < limit && !same(*next, limit) ? *next : limit;
}

Window Clock::window(double from, double to, double end) const {
  Window window{from, same(to, end) ? std::min(to, end) : to};
  if (const auto stops = stops_at(to); !stops.empty() && !same(from, stops.front()))
    window.last = std::min(window.last, stops.front() - margin(stops.front(), to - from));
  if (const auto stops = stops_at(from); !stops.empty())
    window.first = std::max(from, stops.back() + margin(stops.back(), to - from));
  window.last = std::max(window.first, window.last);
  return window;
}

}  // namespace spin::detail
