#include "spectral/laplacian.hpp"

#include <spin/support/pack.hpp>

namespace spin::detail {

namespace {

template <size_t W, bool HasC, bool HasG>
SPIN_INLINE void multiply_rows(const Layout& layout, size_t panel, const double* c, const double* g,
                               double* out) {
  using P = Pack<W>;
  double k_squared[lanes], first_diagonal[lanes];
  for (size_t l = 0; l < lanes; ++l) {
    k_squared[l] = -folded_row(0, panel * lanes + l, layout.m).tl.diagonal;
    first_diagonal[l] = folded_row(1, panel * lanes + l, layout.m).t.diagonal;
  }
  const auto multiply = [&](size_t j, const FoldedRow& row, size_t below,
                            size_t above) SPIN_INLINE_LAMBDA {
    const size_t here = j * row_size;
    SPIN_UNROLL
    for (size_t i = 0; i < row_size; i += W) {
      P sum{};
      if constexpr (HasG) {
        sum = row.tl.lower * P::load(g + below + i) + row.tl.upper * P::load(g + above + i) +
              (P::all(row.tl.diagonal) - P::load(k_squared + i % lanes)) * P::load(g + here + i);
      }
      if constexpr (HasC) {
        const P diagonal = j == 1 ? P::load(first_diagonal + i % lanes) : P::all(row.t.diagonal);
        sum = sum + (row.t.lower * P::load(c + below + i) + row.t.upper * P::load(c + above + i) +
                     diagonal * P::load(c + here + i));
      }
      sum.store(out + here + i);
    }
  };
  const size_t rows = layout.rows, m = layout.m;
  // Past either end the coefficient is zero, so any row will do.
  for (const size_t j : {size_t{0}, size_t{1}, rows - 3, rows - 2, rows - 1})
    multiply(j, folded_row(j, 0, m), (j >= 2 ? j - 2 : j) * row_size,
             (j + 2 < rows ? j + 2 : j) * row_size);
  double degree = 2;
  for (size_t j = 2; j + 3 < rows; ++j, ++degree)
    multiply(j, inner_row(degree, 0), (j - 2) * row_size, (j + 2) * row_size);
}

}  // namespace

void multiply_bands(const Layout& layout, size_t panel, const double* c, const double* g,
                    double* out) {
  vectorised([&]<size_t W>() SPIN_INLINE_LAMBDA {
    if (g == nullptr) return multiply_rows<W, true, false>(layout, panel, c, g, out);
    if (c == nullptr) return multiply_rows<W, false, true>(layout, panel, c, g, out);
    multiply_rows<W, true, true>(layout, panel, c, g, out);
  });
}

}  // namespace spin::detail
