// Interpolation from uneven points on a circle.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace spin::detail::netcdf {

/// Each target has a trigonometric polynomial through the 33 nearest nodes, which is exact up to
/// wavenumber 16. It has fewer where so many would amplify the data's own errors.
class Stencils {
 public:
  /// The nodes rise, once round.
  Stencils(std::span<const double> nodes, std::span<const double> targets);

  /// Takes a value for each node.
  [[nodiscard]] double at(std::size_t target, std::span<const double> values) const {
    double sum = 0;
    for (const auto& [node, weight] : stencils_[target]) sum += weight * values[node];
    return sum;
  }

 private:
  struct Tap {
    std::size_t node;
    double weight;
  };

  std::vector<std::vector<Tap>> stencils_;
};

}  // namespace spin::detail::netcdf
