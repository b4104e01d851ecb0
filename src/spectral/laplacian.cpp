#include "spectral/laplacian.hpp"

#include <spin/support/pack.hpp>

namespace spin::detail {

void multiply_bands(const Layout& layout, size_t panel, const double* c, const double* g,
                    double* out) {
  double k_squared[lanes], first_diagonal[lanes];
  for (size_t l = 0; l < lanes; ++l) {
    const FoldedRow row = folded_row(1, panel * lanes + l, layout.m);
    k_squared[l] = -folded_row(0, panel * lanes + l, layout.m).tl.diagonal;
    first_diagonal[l] = row.t.diagonal;
  }
  vectorised([&]<size_t W>() SPIN_INLINE_LAMBDA {
    using P = Pack<W>;
    for (size_t j = 0; j < layout.rows; ++j) {
      const auto [t, tl] = folded_row(j, 0, layout.m);
      // Past either end the coefficient is zero, so any row will do.
      const size_t here = j * row_size, below = j >= 2 ? here - 2 * row_size : here,
                   above = j + 2 < layout.rows ? here + 2 * row_size : here;
      for (size_t i = 0; i < row_size; i += W) {
        P sum{};
        if (g != nullptr) {
          sum = tl.lower * P::load(g + below + i) + tl.upper * P::load(g + above + i) +
                (P::all(tl.diagonal) - P::load(k_squared + i % lanes)) * P::load(g + here + i);
        }
        if (c != nullptr) {
          const P diagonal = j == 1 ? P::load(first_diagonal + i % lanes) : P::all(t.diagonal);
          sum = sum + (t.lower * P::load(c + below + i) + t.upper * P::load(c + above + i) +
                       diagonal * P::load(c + here + i));
        }
        sum.store(out + here + i);
      }
    }
  });
}

}  // namespace spin::detail
