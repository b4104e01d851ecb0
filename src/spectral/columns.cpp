// An even column e and an odd column o share one FFT of length m: z(i) = e(i) + o(i) and
// z(m-i) = e(i) - o(i). The transform keeps both symmetries, so the same sum and difference part
// them again. A panel's eight wavenumbers make four such columns.
#include "spectral/columns.hpp"

#include <algorithm>

#include "spectral/pairs.hpp"
#include "support/memory.hpp"
#include "support/profile.hpp"

namespace spin::detail {
namespace {

constexpr size_t column_count = lanes / 2;

enum class Form { mixed, modes };

// Four columns of m pairs and a spare one, which mirrors index 0.
struct Columns {
  double* data;
  size_t stride, m;

  template <size_t W>
  [[nodiscard]] SPIN_INLINE double* mirror(size_t c, size_t i) const {
    return at(c, m - i + 1 - W / 2);
  }
  [[nodiscard]] SPIN_INLINE double* at(size_t c, size_t i) const {
    return data + c * stride + 2 * i;
  }
};

// From W/2 rows of a panel, starting at row i, into the columns. `sign` is -1 if parity is flipped.
template <Form From, size_t W>
SPIN_INLINE void fold_rows(const double* panel, size_t i, const Columns& z, double sign) {
  constexpr size_t side = W / 2;
  if constexpr (From == Form::mixed) {
    for (size_t r = 0; r < side; ++r) claim_row(panel + (i + r + 32) * row_size);
  }
  Pack<W> cell[lanes];  // cell[c] is pair c of each row
  SPIN_UNROLL
  for (size_t c = 0; c < lanes; c += side) {
    SPIN_UNROLL
    for (size_t r = 0; r < side; ++r)
      cell[c + r] = Pack<W>::load(panel + (i + r) * row_size + 2 * c);
    transpose(cell + c);
  }
  SPIN_UNROLL
  for (size_t c = 0; c < column_count; ++c) {
    const auto even = From == Form::mixed ? cell[2 * c] : firsts(cell[c], cell[c + column_count]);
    const auto odd =
        From == Form::mixed ? cell[2 * c + 1] : seconds(cell[c], cell[c + column_count]);
    reversed(sign * (even - odd)).store(z.mirror<W>(c, i));
    (even + odd).store(z.at(c, i));
  }
}

template <Form To, size_t W>
SPIN_INLINE void unfold_rows(const Columns& z, size_t i, double* panel, double scale, double sign) {
  constexpr size_t side = W / 2;
  Pack<W> cell[lanes];
  SPIN_UNROLL
  for (size_t c = 0; c < column_count; ++c) {
    const auto low = scale * Pack<W>::load(z.at(c, i));
    const auto high = (sign * scale) * reversed(Pack<W>::load(z.mirror<W>(c, i)));
    const auto even = low + high, odd = low - high;
    if constexpr (To == Form::mixed) {
      cell[2 * c] = even;
      cell[2 * c + 1] = odd;
    } else {
      cell[c] = firsts(even, odd);
      cell[c + column_count] = seconds(even, odd);
    }
  }
  SPIN_UNROLL
  for (size_t c = 0; c < lanes; c += side) {
    transpose(cell + c);
    SPIN_UNROLL
    for (size_t r = 0; r < side; ++r) cell[c + r].store(panel + (i + r) * row_size + 2 * c);
  }
}

template <Form From>
void fold(const double* panel, const Columns& columns, double sign) {
  vectorised([&]<size_t W>() SPIN_INLINE_LAMBDA {
    const Columns z = columns;
    size_t i = 0;
    for (; i + W / 2 <= z.m / 2; i += W / 2) fold_rows<From, W>(panel, i, z, sign);
    for (; i <= z.m / 2; ++i) fold_rows<From, 2>(panel, i, z, sign);
  });
}

template <Form To>
void unfold(const Columns& columns, double* panel, double scale, double sign) {
  for (size_t c = 0; c < column_count; ++c)
    std::copy_n(columns.at(c, 0), 2, columns.at(c, columns.m));
  vectorised([&]<size_t W>() SPIN_INLINE_LAMBDA {
    const Columns z = columns;
    size_t i = 0;
    for (; i + W / 2 <= z.m / 2; i += W / 2) unfold_rows<To, W>(z, i, panel, scale, sign);
    for (; i <= z.m / 2; ++i) unfold_rows<To, 2>(z, i, panel, scale, sign);
  });
}

// Each column's transform lands where the previous column was, which is still in cache.
template <class Transform>
Columns transformed(const Columns& in, size_t lanes_used, Transform transform) {
  const Columns out{in.data - in.stride, in.stride, in.m};
  for (size_t c = 0; c < column_count; ++c) {
    if (2 * c < lanes_used) {
      const Timed timed(Work::fft);
      transform(in.at(c, 0), out.at(c, 0));
    } else {
      std::fill_n(out.at(c, 0), 2 * in.m, 0.0);
    }
  }
  return out;
}

}  // namespace

// The stride keeps the five columns in different cache sets.
ColumnTransform::ColumnTransform(const Layout& layout, Planning planning)
    : layout_(layout), stride_(round_up(2 * layout.m, 512) + 104), fft_(layout.m, planning) {}

size_t ColumnTransform::scratch_size() const { return (column_count + 1) * stride_; }

void ColumnTransform::forward(size_t panel, const double* mixed, double* modes, double* scratch,
                              Parity parity) const {
  const bool is_natural = parity == Parity::natural;
  const double sign = is_natural ? 1 : -1;
  const Columns z{scratch + stride_, stride_, layout_.m};
  fold<Form::mixed>(mixed, z, sign);
  for (const size_t pole : {size_t{0}, layout_.m / 2}) {  // an odd column vanishes there
    for (size_t c = 0; c < column_count; ++c) {
      std::copy_n(mixed + pole * row_size + 4 * c + (is_natural ? 0 : 2), 2, z.at(c, pole));
    }
  }
  const Columns out = transformed(z, layout_.lanes_used(panel),
                                  [&](double* from, double* to) { fft_.forward(from, to); });
  unfold<Form::modes>(out, modes, 0.5 / static_cast<double>(layout_.m), sign);
  if (is_natural) clear_unused(panel, modes);
}

void ColumnTransform::inverse(size_t panel, const double* modes, double* mixed, double* scratch,
                              Parity parity) const {
  const double sign = parity == Parity::natural ? 1 : -1;
  const Columns z{scratch + stride_, stride_, layout_.m};
  fold<Form::modes>(modes, z, sign);
  const Columns out = transformed(z, layout_.lanes_used(panel),
                                  [&](double* from, double* to) { fft_.inverse(from, to); });
  unfold<Form::mixed>(out, mixed, 0.5, sign);
}

// Wavenumbers 0 and n/2 of a real row are real, which leaves half of their storage unused. The
// rounding error that lands there is invisible to the explicit term, so a linear part with growing
// modes would amplify it without limit.
void ColumnTransform::clear_unused(size_t panel, double* modes) const {
  const auto clear = [&](size_t entry) {
    for (size_t j = 0; j < layout_.rows; ++j) modes[j * row_size + entry] = 0;
  };
  if (panel == 0) clear(lanes);
  if (panel + 1 < layout_.panels) return;
  const size_t last = layout_.lanes_used(panel) - 1;
  if (last % 2 == 1) return clear(last);  // a sine series: its coefficients are imaginary
  for (const size_t entry : {lanes + last, last + 1, lanes + last + 1}) clear(entry);
}

}  // namespace spin::detail
