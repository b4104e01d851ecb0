// What an error is relative to.
#pragma once

#include <algorithm>
#include <span>

namespace spin::detail {

/// Each unknown is measured against its own size, so that their units do not matter. But one that
/// has fallen to a millionth of the largest size in the run so far may be mere rounding, and is
/// measured against that.
struct Yardstick {
  /// The worst of errors[i] / sizes[i]. It is absolute while everything has been zero.
  double relative(std::span<const double> errors, std::span<const double> sizes) {
    largest = std::max(largest, *std::max_element(sizes.begin(), sizes.end()));
    const double floor = largest > 0 ? std::max(1e-6 * largest, 1e-280) : 1;
    double worst = 0;
    for (std::size_t i = 0; i < errors.size(); ++i) {
      const double ratio = errors[i] / std::max(sizes[i], floor);
      worst = std::max(worst, ratio < 1e100 ? ratio : 1e100);  // NaN too
    }
    return worst;
  }

  double largest = 0;
};

}  // namespace spin::detail
