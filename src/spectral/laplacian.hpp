// The paper's matrices T (multiplication by sin²θ) and TL (sin²θ times the Laplacian) for one
// wavenumber k, folded onto j = 0..m/2. Row j couples only j - 2, j and j + 2.
#pragma once

#include "spectral/layout.hpp"

namespace spin::detail {

struct Band {
  double lower, diagonal, upper;
};

struct FoldedRow {
  Band t, tl;
};

/// Odd k has no modes j = 0 and j = m/2.
constexpr bool has_mode(size_t j, size_t k, size_t m) {
  return k % 2 == 0 || (j != 0 && j != m / 2);
}

/// Away from the ends.
constexpr FoldedRow inner_row(double j, double k) {
  return {{-0.25, 0.5, -0.25}, {(j - 2) * (j - 1) / 4, -j * j / 2 - k * k, (j + 2) * (j + 1) / 4}};
}

constexpr FoldedRow folded_row(size_t j, size_t k, size_t m) {
  const auto J = static_cast<double>(j);
  const size_t last = m / 2;
  FoldedRow row = inner_row(J, static_cast<double>(k));
  // Columns -1 and -2 fold onto 1 and 2, with the sign (-1)^k.
  if (j < 2) row.t.lower = row.tl.lower = 0;
  if (j == 0) row.t.upper *= 2, row.tl.upper *= 2;
  if (j == 1) row.t.diagonal += k % 2 == 0 ? -0.25 : 0.25;
  // The Nyquist mode is halved as a column, doubled as a row, and has no first derivative.
  if (j + 2 == last) row.t.upper /= 2, row.tl.upper = (J + 2) * (J + 2) / 8;
  if (j == last) row.t.lower *= 2, row.tl.lower *= 2;
  if (j + 2 > last) row.t.upper = row.tl.upper = 0;
  return row;
}

/// out = T c + TL g, for one part of a panel. Either may be null, and `out` is neither of them.
void multiply_bands(const Layout& layout, size_t panel, const double* c, const double* g,
                    double* out);

}  // namespace spin::detail
