// An even column e and an odd column o share one FFT of length m: z(i) = e(i) + o(i) and
// z(m-i) = e(i) - o(i). The transform keeps both symmetries, so the same sum and difference part
// them again. A panel's eight wavenumbers make four such columns.
#include "spectral/columns.hpp"

#include <algorithm>

#include "support/profile.hpp"

namespace spin::detail {
namespace {

enum class Form { mixed, modes };

// The columns that fill one Z, in one row of a panel: those of even k, and those of odd k. `at` is
// the place of that Z in a row of the FFT.
template <ComplexPack Z>
struct Columns;

template <size_t W>
struct Columns<Pack<W>> {
  Pack<W> even, odd;

  template <Form From>
  SPIN_INLINE static Columns load(const double* row, size_t at) {
    if constexpr (From == Form::mixed) {
      const auto a = Pack<W>::load(row + 2 * at), b = Pack<W>::load(row + 2 * at + W);
      return {every_other_pair<0>(a, b), every_other_pair<1>(a, b)};
    } else {
      const auto re = Pack<W>::load(row + at), im = Pack<W>::load(row + lanes + at);
      return {firsts(re, im), seconds(re, im)};
    }
  }

  template <Form To>
  SPIN_INLINE void store(double* row, size_t at) const {
    if constexpr (To == Form::mixed) {
      pairs_in_turn<0>(even, odd).store(row + 2 * at);
      pairs_in_turn<1>(even, odd).store(row + 2 * at + W);
    } else {
      firsts(even, odd).store(row + at);
      seconds(even, odd).store(row + lanes + at);
    }
  }
};

template <size_t W>
struct Columns<Planes<W>> {
  using Pairs = Columns<Pack<W>>;
  Planes<W> even, odd;

  template <Form From>
  SPIN_INLINE static Columns load(const double* row, size_t at) {
    if constexpr (From == Form::mixed) {
      const auto a = Pairs::template load<From>(row, at),
                 b = Pairs::template load<From>(row, at + W);
      return {{firsts(a.even, b.even), seconds(a.even, b.even)},
              {firsts(a.odd, b.odd), seconds(a.odd, b.odd)}};
    } else {
      const auto [a, b] = Planes<W>::load(row + at);
      const auto [c, d] = Planes<W>::load(row + lanes + at);
      return {{firsts(a, b), firsts(c, d)}, {seconds(a, b), seconds(c, d)}};
    }
  }

  template <Form To>
  SPIN_INLINE void store(double* row, size_t at) const {
    if constexpr (To == Form::mixed) {
      Pairs{firsts(even.re, even.im), firsts(odd.re, odd.im)}.template store<To>(row, at);
      Pairs{seconds(even.re, even.im), seconds(odd.re, odd.im)}.template store<To>(row, at + W);
    } else {
      Planes<W>{firsts(even.re, odd.re), seconds(even.re, odd.re)}.store(row + at);
      Planes<W>{firsts(even.im, odd.im), seconds(even.im, odd.im)}.store(row + lanes + at);
    }
  }
};

// `sign` is -1 if parity is flipped. The inverse transform is the forward one of z(m-i).
template <Form From>
void fold(const LaneFft& fft, size_t length, const double* panel, double sign, double* inputs) {
  fft.with_packs([&]<class Z>() SPIN_INLINE_LAMBDA {
    const auto fold_row = [places = fft.places(), m = length, panel, sign, inputs](
                              size_t i, bool is_pole) SPIN_INLINE_LAMBDA {
      double *here = inputs + places[From == Form::mixed ? i : m - i],
             *mirror = inputs + places[From == Form::mixed ? m - i : i];
      SPIN_UNROLL
      for (size_t at = 0; at < LaneFft::row; at += sizeof(Z) / sizeof(double)) {
        const auto [even, odd] = Columns<Z>::template load<From>(panel + i * row_size, at);
        (sign * (even - odd)).store(mirror + at);
        (even + odd).store(here + at);
        if (is_pole && From == Form::mixed)
          (sign > 0 ? even : odd).store(here + at);  // an odd column vanishes
      }
    };
    for (const size_t pole : {size_t{0}, length / 2}) fold_row(pole, true);
    for (size_t i = 1, end = length / 2; i < end; ++i) {
      if constexpr (From == Form::mixed) claim_row(panel + (i + 32) * row_size);
      fold_row(i, false);
    }
  });
}

// Row i is multiplied by `scale`, and by factors[i] if there are any.
template <Form To>
void unfold(const LaneFft& fft, size_t length, const double* outputs, double sign, double scale,
            const double* factors, double* panel) {
  fft.with_packs([=]<class Z>() SPIN_INLINE_LAMBDA {
    const size_t m = length;
    const double of_mirror = sign, of_all = scale, *const of_row = factors, *const z = outputs;
    double* row = panel;
    for (size_t i = 0; i <= m / 2; ++i, row += row_size) {
      const double *here = z + i * LaneFft::row, *mirror = z + (i > 0 ? m - i : 0) * LaneFft::row;
      const double factor = of_row != nullptr ? of_all * of_row[i] : of_all;
      SPIN_UNROLL
      for (size_t at = 0; at < LaneFft::row; at += sizeof(Z) / sizeof(double)) {
        const Z low = factor * Z::load(here + at),
                high = (of_mirror * factor) * Z::load(mirror + at);
        Columns<Z>{low + high, low - high}.template store<To>(row, at);
      }
    }
  });
}

const double* transformed(const LaneFft& fft, double* inputs) {
  const Timed timed(Work::fft);
  return fft.run(inputs);
}

}  // namespace

void ColumnTransform::forward(size_t panel, const double* mixed, double* modes, double* scratch,
                              Parity parity) const {
  const size_t m = layout_.m;
  const double sign = parity == Parity::natural ? 1 : -1;
  fold<Form::mixed>(fft_, m, mixed, sign, scratch);
  unfold<Form::modes>(fft_, m, transformed(fft_, scratch), sign, 0.5 / static_cast<double>(m),
                      nullptr, modes);
  clear_unused(panel, modes, parity);
}

void ColumnTransform::inverse(const double* modes, double* mixed, double* scratch, Parity parity,
                              const double* factors) const {
  const double sign = parity == Parity::natural ? 1 : -1;
  fold<Form::modes>(fft_, layout_.m, modes, sign, scratch);
  unfold<Form::mixed>(fft_, layout_.m, transformed(fft_, scratch), sign, 0.5, factors, mixed);
}

// A row pass leaves the lanes beyond n/2 as they were. Also, wavenumbers 0 and n/2 of a real row
// are real, which leaves half of their storage unused. What lands in these places is invisible to
// the explicit term, so a linear part with growing modes would amplify it without limit.
void ColumnTransform::clear_unused(size_t panel, double* modes, Parity parity) const {
  const auto clear = [&](size_t entry) {
    for (size_t j = 0; j < layout_.rows; ++j) modes[j * row_size + entry] = 0;
  };
  const size_t used = layout_.lanes_used(panel);
  for (size_t l = used; l < lanes; ++l) {
    clear(l);
    clear(lanes + l);
  }
  if (parity == Parity::flipped) return;
  if (panel == 0) clear(lanes);
  // A sine series has imaginary coefficients.
  if (panel + 1 == layout_.panels) clear(used % 2 == 0 ? used - 1 : lanes + used - 1);
}

}  // namespace spin::detail
