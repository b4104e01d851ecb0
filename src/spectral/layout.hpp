// The shape of spin's arrays.
//
// A function on the sphere has c(-j, k) = (-1)^k c(j, k), and a real one c(-j, -k) = conj c(j, k).
// So we keep the rows θ in [0, π], or j = 0..m/2, and the wavenumbers k = 0..n/2. A complex field
// is two real *parts*. Wavenumbers go in *panels* of 8, and a panel of one part is m/2 + 1 rows
// of 16 doubles:
//
//   modes  [j][re, im][k]   coefficients in both directions; vectors run across k
//   mixed  [θ][k][re, im]   coefficients in λ, values in θ; between the two passes
#pragma once

#include <cstddef>
#include <limits>
#include <memory>
#include <numbers>
#include <spin/support/pack.hpp>

#include "spectral/ranks.hpp"

namespace spin::detail {

using std::size_t;

inline constexpr double pi = std::numbers::pi;
inline constexpr double epsilon = std::numeric_limits<double>::epsilon();
inline constexpr size_t lanes = 8;             // wavenumbers in a panel
inline constexpr size_t row_size = 2 * lanes;  // doubles in a row of a panel

/// Asks for a row that will be read and then written. Another core may have had it last.
SPIN_INLINE void claim_row(const double* row) {
  __builtin_prefetch(row, 1);
  __builtin_prefetch(row + lanes, 1);
}

struct Range {
  size_t first = 0, count = 0;

  [[nodiscard]] size_t end() const { return first + count; }
  [[nodiscard]] bool contains(size_t i) const { return i >= first && i < end(); }
};

struct Layout {
  Layout(size_t n, size_t m, std::shared_ptr<const Ranks> ranks);

  /// Rows are shared out in pairs, since two rows of a real field share one FFT.
  [[nodiscard]] Range rows_of(size_t rank) const;
  [[nodiscard]] Range panels_of(size_t rank) const;

  /// How many lanes of a panel hold wavenumbers. The rest of the last panel stays zero.
  [[nodiscard]] size_t lanes_used(size_t panel) const;

  /// The eigenvalues of the discrete Laplacian are no larger than the square of this.
  [[nodiscard]] double largest_degree() const {
    return 0.25 * static_cast<double>(n) * static_cast<double>(m);
  }

  size_t n, m;
  size_t rows;        // m/2 + 1
  size_t panels;      // enough for k = 0..n/2
  size_t panel_size;  // doubles in a panel of one part
  std::shared_ptr<const Ranks> ranks;
  Range my_rows, my_panels;
};

}  // namespace spin::detail
