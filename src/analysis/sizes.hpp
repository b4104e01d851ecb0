// Choosing the size of a grid.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "spectral/layout.hpp"

namespace spin::detail {

/// The Nyquist mode of the largest grid.
inline constexpr long long highest_wavenumber = 1LL << 19U;

/// The first multiple of 4, from `least` and from 8 up, that has no prime factor above 5.
constexpr size_t friendly_size(size_t least) {
  for (size_t size = std::max<size_t>(8, (least + 3) / 4 * 4);; size += 4) {
    size_t rest = size;
    for (const size_t prime : {2U, 3U, 5U}) {
      while (rest % prime == 0) rest /= prime;
    }
    if (rest == 1) return size;
  }
}

struct GridSizes {
  long long n, m;
};

/// The least that hold the harmonic (l, m) exactly. A Nyquist mode holds a cosine but no sine, and
/// odd orders are sine series in θ.
inline GridSizes sizes_for_harmonic(long long l, long long m) {
  return {2 * std::abs(m) + (m < 0 ? 2 : 0), 2 * l + (m % 2 != 0 ? 2 : 0)};
}

/// The highest degree in a function that the grid resolves: that of a wave which crosses the
/// equator with the highest wavenumber in both directions.
inline size_t highest_degree(const Layout& layout) {
  const size_t square = (layout.n * layout.n + layout.m * layout.m) / 4;
  return static_cast<size_t>(std::ceil(std::sqrt(static_cast<double>(square))));
}

}  // namespace spin::detail
