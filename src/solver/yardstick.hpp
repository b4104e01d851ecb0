// What an error is relative to.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

namespace spin::detail {

/// Each unknown is measured against its own size, so that its units do not matter. But once it is
/// below a millionth of the largest that it has been, it may be mere rounding, and is measured
/// against that millionth. One that began as zero has no scale of its own, and takes the largest.
struct Yardstick {
  Yardstick() = default;
  explicit Yardstick(const std::vector<double>& start) : first(start), largest(start) {}

  /// The worst of errors[i] / sizes[i]. It is absolute while everything has been zero.
  double relative(std::span<const double> errors, std::span<const double> sizes) {
    for (std::size_t i = 0; i < sizes.size(); ++i) largest[i] = std::max(largest[i], sizes[i]);
    const double largest_of_all = *std::max_element(largest.begin(), largest.end());
    double worst = 0;
    for (std::size_t i = 0; i < errors.size(); ++i) {
      const double scale = first[i] > 0 ? largest[i] : largest_of_all;
      const double ratio = errors[i] / std::max({sizes[i], 1e-6 * scale, scale > 0 ? 1e-280 : 1});
      worst = std::max(worst, ratio < 1e100 ? ratio : 1e100);  // NaN too
    }
    return worst;
  }

  std::vector<double> first, largest;  // by unknown
};

}  // namespace spin::detail
