// Two real rows with coefficients A and B share the FFT of a + ib, whose coefficients are
// Z(k) = A(k) + iB(k) and Z(n-k) = conj A(k) + i conj B(k).
#include "spectral/rows.hpp"

#include <algorithm>

#include "spectral/pairs.hpp"
#include "support/profile.hpp"

namespace spin::detail {
namespace {

// Where the W/2 wavenumbers from k have their partners n - k. That of k = 0 is a spare pair.
template <size_t W>
constexpr size_t mirror(size_t n, size_t k) {
  return 2 * (n - k) + 2 - W;
}

// It writes Z(n-k) at k, so that a forward transform gives the values.
struct Merge {
  double* z;
  size_t n;

  template <size_t W>
  SPIN_INLINE Pack<W> apply(const double* a_at, const double* b_at, size_t k) const {
    const auto a = Pack<W>::load(a_at), b = swapped(Pack<W>::load(b_at));
    const auto sign = alternating<W>(-1, 1);
    (b - sign * a).store(z + 2 * k);
    reversed(a + sign * b).store(z + mirror<W>(n, k));
    return a * a + b * b;
  }
};

struct Split {
  const double* z;
  size_t n;
  double scale;

  template <size_t W>
  SPIN_INLINE Pack<W> apply(double* a_at, double* b_at, size_t k) const {
    const auto low = scale * Pack<W>::load(z + 2 * k);
    const auto high = scale * reversed(Pack<W>::load(z + mirror<W>(n, k)));
    const auto sign = alternating<W>(-1, 1);
    swapped(high + sign * low).store(b_at);
    (low - sign * high).store(a_at);
    return low * low + high * high;
  }
};

// Applies `op` to k = 0..n/2, and adds up what it returns.
template <class Op>
double for_wavenumbers(const Line& line, size_t n, const Op& operation) {
  return vectorised([&]<size_t W>() SPIN_INLINE_LAMBDA {
    const Op op = operation;
    const MixedRow a = line.a, b = line.b;
    const size_t last = n / 2 / lanes;
    Pack<W> squares{};
    for (size_t p = 0; p < last; ++p) {
      double* a_at = a.panel(p);
      double* b_at = b.panel(p);
      Pack<W> in_panel{};
      SPIN_UNROLL
      for (size_t i = 0; i < row_size; i += W) {
        in_panel = in_panel + op.template apply<W>(a_at + i, b_at + i, p * lanes + i / 2);
      }
      squares = squares + in_panel;
    }
    double total = squares.sum();
    for (size_t k = last * lanes; k <= n / 2; ++k) {
      const size_t i = 2 * (k % lanes);
      total += op.template apply<2>(a.panel(last) + i, b.panel(last) + i, k).sum();
    }
    return total;
  });
}

// The rows of the line that is so many after this one.
RowsAhead rows_of(const Line& line, size_t n, size_t later) {
  const size_t shift = later * (line.a.starts == line.b.starts ? 2 : 1) * row_size;
  return {{line.a.starts, line.b.starts},
          {line.a.offset + shift, line.b.offset + shift},
          n / 2 / lanes + 1};
}

}  // namespace

double RowTransform::inverse(const Line& from, double* values, double* scratch) const {
  const double squares = for_wavenumbers(from, n_, Merge{scratch, n_});
  std::copy_n(scratch + 2 * n_, 2, scratch);
  const Timed timed(Work::fft);
  fft_.forward(scratch, values, rows_of(from, n_, 1));
  return squares;
}

double RowTransform::forward(double* values, const Line& to, double* scratch) const {
  {
    const Timed timed(Work::fft);
    fft_.forward(values, scratch, rows_of(to, n_, 0));
  }
  std::copy_n(scratch, 2, scratch + 2 * n_);
  return for_wavenumbers(to, n_, Split{scratch, n_, 0.5 / static_cast<double>(n_)});
}

void RowTransform::truncate(const MixedRow& row, size_t highest) const {
  for (size_t k = highest + 1; k <= n_ / 2; k += lanes - k % lanes) {
    double* panel = row.panel(k / lanes);
    std::fill(panel + 2 * (k % lanes), panel + row_size, 0.0);
  }
}

}  // namespace spin::detail
