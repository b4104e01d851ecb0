#include "io/netcdf/stencils.hpp"

#include <algorithm>
#include <cmath>

#include "io/netcdf/axes.hpp"

namespace spin::detail::netcdf {
namespace {

constexpr size_t widest = 33, narrowest = 7;
constexpr double most_gain = 12;

// Of two that nearly coincide, as a row at 89.99 degrees does with its image, one is enough.
std::vector<size_t> distinct(std::span<const double> nodes) {
  const std::vector<double> gaps = gaps_between(nodes);
  std::vector<size_t> kept;
  for (size_t i = 0, n = nodes.size(); i < n; ++i) {
    if (gaps[i] > 0.2 * std::min(gaps[(i + 1) % n], gaps[(i + n - 1) % n])) kept.push_back(i);
  }
  return kept;
}

}  // namespace

Stencils::Stencils(std::span<const double> nodes, std::span<const double> targets) {
  const std::vector<size_t> kept = distinct(nodes);
  const size_t n = kept.size();
  for (const double x : targets) {
    const auto distance = [&](size_t i) {
      return std::abs(std::remainder(nodes[kept[i % n]] - x, 2 * pi));
    };
    auto nearest = static_cast<size_t>(
                       std::ranges::partition_point(kept, [&](size_t i) { return nodes[i] < x; }) -
                       kept.begin()) +
                   n;
    if (distance(nearest - 1) < distance(nearest)) --nearest;

    std::vector<Tap>& taps = stencils_.emplace_back();
    for (size_t width = std::min(widest, n - 1 + n % 2);; width -= 2) {
      taps.clear();
      for (size_t i = 0; i < width; ++i) taps.push_back({kept[(nearest - width / 2 + i) % n], 1});
      double gain = 0;
      for (auto& [node, weight] : taps) {
        for (const Tap& other : taps) {
          if (other.node == node) continue;
          weight *= std::sin((x - nodes[other.node]) / 2) /
                    std::sin((nodes[node] - nodes[other.node]) / 2);
        }
        gain += std::abs(weight);
      }
      if (gain <= most_gain || width <= narrowest) break;
    }
  }
}

}  // namespace spin::detail::netcdf
