#include "spectral/shifted.hpp"

#include <spin/support/complex.hpp>

#include "spectral/laplacian.hpp"
#include "support/profile.hpp"

namespace spin::detail {
namespace {

using Row = ShiftedSolve::Row;

// The sweeps are written once, over real or complex packs. A complex one has its imaginary part
// `apart` doubles after its real part.
template <size_t W, bool IsComplex>
struct Arithmetic {
  using P = Pack<W>;
  using Number = std::conditional_t<IsComplex, Complex<P>, P>;
  static constexpr size_t pivot_row = IsComplex ? row_size : lanes;

  SPIN_INLINE static Number load(const double* from, size_t apart) {
    if constexpr (IsComplex) {
      return {P::load(from), P::load(from + apart)};
    } else {
      return P::load(from);
    }
  }
  SPIN_INLINE static void store(const Number& x, double* to, size_t apart) {
    if constexpr (IsComplex) {
      x.re.store(to);
      x.im.store(to + apart);
    } else {
      x.store(to);
    }
  }
  SPIN_INLINE static Number all(std::complex<double> x) {
    if constexpr (IsComplex) {
      return {P::all(x.real()), P::all(x.imag())};
    } else {
      return P::all(x.real());
    }
  }
};

// T's diagonal is 1/2, except in row 1, where it depends on the parity of k.
constexpr double t_diagonal[2][lanes] = {{.5, .5, .5, .5, .5, .5, .5, .5},
                                         {.25, .75, .25, .75, .25, .75, .25, .75}};

template <size_t W, bool IsComplex>
SPIN_INLINE void factorise(const std::vector<Row>& rows, size_t panel, std::complex<double> z,
                           std::complex<double> w, double* pivots) {
  using A = Arithmetic<W, IsComplex>;
  using P = Pack<W>;
  const size_t last = rows.size() - 1;
  for (size_t l = 0; l < lanes; l += W) {
    P k{}, even{};
    for (size_t i = 0; i < W; ++i) {
      k.v[i] = static_cast<double>(panel * lanes + l + i);
      even.v[i] = i % 2 == 0 ? 1 : 0;
    }
    for (size_t j = 0; j <= last; ++j) {
      double* at = pivots + j * A::pivot_row + l;
      auto pivot = A::all(rows[j].diagonal) - A::all(w) * (k * k) +
                   A::all(z) * P::load(t_diagonal[j == 1 ? 1 : 0]);
      if (j >= 2) {
        pivot = pivot - A::all(rows[j].lower) *
                            (A::all(rows[j - 2].upper) * A::load(at - 2 * A::pivot_row, lanes));
      }
      // An inverse pivot of zero takes a mode out of the system.
      P present = j == 0 || j == last ? even : P::all(1);
      if (z == 0.0 && j == 0 && panel + l == 0) present.v[0] = 0;
      A::store(present / (pivot * present + (P::all(1) - present)), at, lanes);
    }
  }
}

// Lanes l..l+W of both planes. Rows j - 1 and j - 2 stay in registers: four independent chains.
template <size_t W, bool IsComplex, bool ApplyT>
SPIN_INLINE void sweep_lanes(const Row* rows, size_t count, const double* pivots, const double* c,
                             double* y, size_t apart) {
  using A = Arithmetic<W, IsComplex>;
  using P = Pack<W>;
  using Number = typename A::Number;
  Number y1[2]{}, y2[2]{}, c1[2]{}, c2[2]{};
#pragma GCC unroll 2
  for (size_t j = 0; j < count; ++j) {
    __builtin_prefetch(pivots + (j + 32) * A::pivot_row);
    const Number pivot = A::load(pivots + j * A::pivot_row, lanes), lower = A::all(rows[j].lower);
    const P t_lower = P::all(rows[j].t_lower), t_upper = P::all(rows[j].t_upper);
    const P t_here = P::load(t_diagonal[j == 1 ? 1 : 0]);
    const size_t above = j + 2 < count ? 2 * row_size : 0;  // past the end, t_upper is zero
    SPIN_UNROLL
    for (size_t plane = 0; plane < 2; ++plane) {
      const size_t at = j * row_size + plane * lanes;
      Number r = A::load(c + at, apart);
      if constexpr (ApplyT) {
        const Number here = r;
        r = t_here * here + t_lower * c2[plane] + t_upper * A::load(c + at + above, apart);
        c2[plane] = c1[plane];
        c1[plane] = here;
      }
      const Number next = (r - lower * y2[plane]) * pivot;
      A::store(next, y + at, apart);
      y2[plane] = y1[plane];
      y1[plane] = next;
    }
  }
#pragma GCC unroll 2
  for (size_t j = count - 1; j < count; --j) {  // in the last two rows, upper is zero
    const Number upper = A::all(rows[j].upper) * A::load(pivots + j * A::pivot_row, lanes);
    SPIN_UNROLL
    for (size_t plane = 0; plane < 2; ++plane) {
      double* at = y + j * row_size + plane * lanes;
      const Number next = A::load(at, apart) - upper * y2[plane];
      A::store(next, at, apart);
      y2[plane] = y1[plane];
      y1[plane] = next;
    }
  }
}

// As `sweep_lanes`, from a real right-hand side to the real part of a multiple of the solution.
// If it `IsWhole`, T is applied first, and the result is not added to `out` but replaces it.
template <size_t W, bool IsWhole>
SPIN_INLINE void sweep_to_real_part(const Row* rows, size_t count, const double* pivots,
                                    std::complex<double> weight, const double* r, double* out,
                                    double* y, size_t apart) {
  using A = Arithmetic<W, true>;
  using P = Pack<W>;
  Complex<P> y1[2]{}, y2[2]{};
#pragma GCC unroll 2
  for (size_t j = 0; j < count; ++j) {
    __builtin_prefetch(pivots + (j + 16) * row_size);
    __builtin_prefetch(pivots + (j + 16) * row_size + lanes);
    const auto pivot = A::load(pivots + j * row_size, lanes), lower = A::all(rows[j].lower) * pivot;
    SPIN_UNROLL
    for (size_t plane = 0; plane < 2; ++plane) {
      const size_t at = j * row_size + plane * lanes;
      P here = P::load(r + at);
      if constexpr (IsWhole) {  // past either end the coefficient is zero, so any row will do
        here = P::load(t_diagonal[j == 1 ? 1 : 0]) * here +
               rows[j].t_lower * P::load(r + (j >= 2 ? at - 2 * row_size : at)) +
               rows[j].t_upper * P::load(r + (j + 2 < count ? at + 2 * row_size : at));
      }
      const Complex<P> next{here * pivot.re - lower.re * y2[plane].re + lower.im * y2[plane].im,
                            here * pivot.im - lower.re * y2[plane].im - lower.im * y2[plane].re};
      A::store(next, y + at, apart);
      y2[plane] = y1[plane];
      y1[plane] = next;
    }
  }
  const Complex<P> factor = A::all(weight);
#pragma GCC unroll 2
  for (size_t j = count - 1; j < count; --j) {
    const auto upper = A::all(rows[j].upper) * A::load(pivots + j * row_size, lanes);
    SPIN_UNROLL
    for (size_t plane = 0; plane < 2; ++plane) {
      const size_t at = j * row_size + plane * lanes;
      const auto here = A::load(y + at, apart);
      const Complex<P> next{here.re - upper.re * y2[plane].re + upper.im * y2[plane].im,
                            here.im - upper.re * y2[plane].im - upper.im * y2[plane].re};
      const P first = IsWhole ? factor.re * next.re : P::load(out + at) + factor.re * next.re;
      (first - factor.im * next.im).store(out + at);
      y2[plane] = y1[plane];
      y1[plane] = next;
    }
  }
}

}  // namespace

ShiftedSolve::ShiftedSolve(const Transform& transform, std::complex<double> z,
                           std::complex<double> w, Range panels)
    : layout_(&transform.layout()),
      panels_(panels),
      complex_(z.imag() != 0 || w.imag() != 0),
      pivots_(pivot_offset(panels.end())) {
  for (size_t j = 0; j < layout_->rows; ++j) {
    const auto [t, tl] = folded_row(j, 0, layout_->m);
    rows_.push_back({t.lower, t.upper, z * t.lower + w * tl.lower, z * t.upper + w * tl.upper,
                     w * tl.diagonal});
  }
  transform.for_panels([&](Task task) {
    if (!panels.contains(task.panel)) return;
    double* pivots = pivots_.data() + pivot_offset(task.panel);
    vectorised([&]<size_t W>() SPIN_INLINE_LAMBDA {
      if (complex_) return factorise<W, true>(rows_, task.panel, z, w, pivots);
      factorise<W, false>(rows_, task.panel, z, w, pivots);
    });
  });
}

double least_pivot(std::complex<double> shift, const Layout& layout) {
  double least = 1;
  if (!(std::abs(shift.imag()) < 1e-3 * shift.real())) return least;
  for (size_t k = 0; k <= layout.n / 2 && shift.real() * static_cast<double>(k * k) < 2; ++k) {
    std::complex<double> ratios[2] =
        {};  // the upper entry over the pivot, in the last row of each parity
    for (size_t j = 0; j < layout.rows && least > 0; ++j) {
      if (!has_mode(j, k, layout.m)) continue;
      const auto [t, tl] = folded_row(j, k, layout.m);
      const auto pivot =
          t.diagonal + shift * tl.diagonal - (t.lower + shift * tl.lower) * ratios[j % 2];
      least = std::min(least, std::abs(pivot));
      ratios[j % 2] = (t.upper + shift * tl.upper) / pivot;
    }
  }
  return least;
}

size_t ShiftedSolve::pivot_offset(size_t panel) const {
  return (panel - panels_.first) * layout_->rows * (complex_ ? row_size : lanes);
}

template <bool ApplyT>
void ShiftedSolve::sweep(size_t panel, const double* c, double* y, size_t parts) const {
  const Timed timed(Work::solve);
  const double* pivots = pivots_.data() + pivot_offset(panel);
  const size_t size = layout_->panel_size;
  vectorised([&]<size_t W>() SPIN_INLINE_LAMBDA {
    for (size_t l = 0; l < lanes; l += W) {
      if (complex_) {
        sweep_lanes<W, true, ApplyT>(rows_.data(), rows_.size(), pivots + l, c + l, y + l, size);
        continue;
      }
      for (size_t at = l; at < parts * size; at += size) {
        sweep_lanes<W, false, ApplyT>(rows_.data(), rows_.size(), pivots + l, c + at, y + at, 0);
      }
    }
  });
}

template <bool IsWhole>
void ShiftedSolve::real_part(size_t panel, std::complex<double> weight, const double* r,
                             double* out, double* scratch) const {
  const Timed timed(Work::solve);
  const double* pivots = pivots_.data() + pivot_offset(panel);
  vectorised([&]<size_t W>() SPIN_INLINE_LAMBDA {
    for (size_t l = 0; l < lanes; l += W)
      sweep_to_real_part<W, IsWhole>(rows_.data(), rows_.size(), pivots + l, weight, r + l, out + l,
                                     scratch + l, layout_->panel_size);
  });
}

void ShiftedSolve::add_real_part(size_t panel, std::complex<double> weight, const double* r,
                                 double* out, double* scratch) const {
  real_part<false>(panel, weight, r, out, scratch);
}

void ShiftedSolve::solve_real_part(size_t panel, std::complex<double> weight, const double* c,
                                   double* y, double* scratch) const {
  real_part<true>(panel, weight, c, y, scratch);
}

void ShiftedSolve::solve(size_t panel, const double* c, double* y, size_t parts) const {
  sweep<true>(panel, c, y, parts);
}

void ShiftedSolve::solve_weighted(size_t panel, const double* r, double* y, size_t parts) const {
  sweep<false>(panel, r, y, parts);
}

}  // namespace spin::detail
