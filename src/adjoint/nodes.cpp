#include "adjoint/nodes.hpp"

#include <algorithm>
#include <cmath>

namespace spin::detail {
namespace {

// A node is passed over if it is nearer to the last one than this share of the interval. The
// polynomial would magnify the difference between the two, such as the tail of a fast transient.
constexpr double least_gap_of_interval = 0.3;

}  // namespace

std::size_t Nodes::interval_of(double t, bool is_backwards) const {
  const auto after = is_backwards ? std::lower_bound(times.begin(), times.end(), t)
                                  : std::upper_bound(times.begin(), times.end(), t);
  return std::clamp<std::size_t>(static_cast<std::size_t>(after - times.begin()), 1,
                                 times.size() - 1) -
         1;
}

std::vector<std::size_t> Nodes::stencil(std::size_t interval) const {
  const auto next_break = std::upper_bound(breaks.begin(), breaks.end(), interval);
  const std::size_t first = next_break[-1], last = *next_break;
  const double gap = least_gap_of_interval * (times[interval + 1] - times[interval]);
  const double middle = (times[interval] + times[interval + 1]) / 2;
  std::vector<std::size_t> nodes{interval, interval + 1};
  for (std::size_t low = interval, high = interval + 1; nodes.size() < nodes_in_stencil;) {
    std::size_t below = low, above = high;
    while (below > first && times[low] - times[below] < gap) --below;
    while (above < last && times[above] - times[high] < gap) ++above;
    const double back = times[low] - times[below] < gap ? HUGE_VAL : middle - times[below];
    const double on = times[above] - times[high] < gap ? HUGE_VAL : times[above] - middle;
    if (std::isinf(back) && std::isinf(on)) break;
    nodes.push_back(back < on ? low = below : high = above);
  }
  return nodes;
}

std::vector<double> Nodes::times_of(const std::vector<std::size_t>& nodes) const {
  std::vector<double> found;
  found.reserve(nodes.size());
  for (const std::size_t node : nodes) found.push_back(times[node]);
  return found;
}

}  // namespace spin::detail
