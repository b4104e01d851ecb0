#include "spectral/combine.hpp"

#include <algorithm>
#include <spin/support/pack.hpp>

namespace spin::detail {
namespace {

constexpr size_t most_sums = 8;

// With the counts fixed, every pointer and coefficient stays in a register.
template <size_t W, size_t Terms, size_t Count>
SPIN_INLINE void sweep(size_t size, Addends addends, const Sum* given) {
  using P = Pack<W>;
  Sum sums[Count];
  std::copy_n(given, Count, sums);
  for (size_t at = 0; at < size; at += W) {
    const P x = P::load(addends.x + at);
    const P y = Terms > 1 ? P::load(addends.y + at) : x,
            z = Terms > 2 ? P::load(addends.z + at) : x;
    SPIN_UNROLL
    for (const Sum& sum : sums) {
      P total = sum.a * x;
      if constexpr (Terms > 1) total = total + sum.b * y;
      if constexpr (Terms > 2) total = total + sum.c * z;
      if (sum.base != nullptr) total = total + P::load(sum.base + at);
      total.store(sum.out + at);
    }
  }
}

template <size_t Terms, size_t Count = 1>
void combine_fixed(size_t size, Addends addends, std::span<const Sum> sums) {
  if constexpr (Count < most_sums) {
    if (sums.size() > Count) return combine_fixed<Terms, Count + 1>(size, addends, sums);
  }
  vectorised([&]<size_t W>()
                 SPIN_INLINE_LAMBDA { sweep<W, Terms, Count>(size, addends, sums.data()); });
}

template <size_t W, size_t Packs>
SPIN_INLINE void sum_packs(size_t at, const double* const* terms, size_t stride,
                           std::span<const double> weights, double* out) {
  Pack<W> sums[Packs]{};
  for (const double weight : weights) {
    SPIN_UNROLL
    for (size_t p = 0; p < Packs; ++p)
      sums[p] = sums[p] + weight * Pack<W>::load(*terms + at + p * W);
    terms += stride;
  }
  SPIN_UNROLL
  for (size_t p = 0; p < Packs; ++p) sums[p].store(out + at + p * W);
}

// Six rows of two packs, with their operands, fill the sixteen registers of AVX2.
constexpr size_t rows_in_band = 6;

template <size_t W, size_t Rows>
SPIN_INLINE void multiply_band(size_t at, size_t rows, std::span<const size_t> columns,
                               const double* entries, const double* const* in, double* const* out) {
  if constexpr (Rows > 1) {
    if (rows < Rows) return multiply_band<W, Rows - 1>(at, rows, columns, entries, in, out);
  }
  Pack<W> low[Rows]{}, high[Rows]{};
  for (const size_t j : columns) {
    const Pack<W> a = Pack<W>::load(in[j] + at), b = Pack<W>::load(in[j] + at + W);
    SPIN_UNROLL
    for (size_t i = 0; i < Rows; ++i) {
      const Pack<W> entry = Pack<W>::all(entries[i]);
      low[i] = low[i] + entry * a;
      high[i] = high[i] + entry * b;
    }
    entries += Rows;
  }
  SPIN_UNROLL
  for (size_t i = 0; i < Rows; ++i) {
    low[i].store(out[i] + at);
    high[i].store(out[i] + at + W);
  }
}

}  // namespace

void weighted_sum(size_t size, const double* const* terms, size_t stride,
                  std::span<const double> weights, double* out) {
  vectorised([&]<size_t W>() SPIN_INLINE_LAMBDA {
    constexpr size_t packs = 8;  // which hide the latency of the additions
    size_t at = 0;
    for (; at + packs * W <= size; at += packs * W)
      sum_packs<W, packs>(at, terms, stride, weights, out);
    for (; at < size; at += W) sum_packs<W, 1>(at, terms, stride, weights, out);
  });
}

PanelMatrix::PanelMatrix(size_t columns, std::span<const double> entries) {
  const size_t rows = entries.size() / columns;
  for (size_t first = 0; first < rows; first += rows_in_band) {
    Band& band = bands_.emplace_back(Band{std::min(rows_in_band, rows - first)});
    for (size_t j = 0; j < columns; ++j) {
      const auto entry = [&](size_t i) { return entries[(first + i) * columns + j]; };
      bool is_zero = true;
      for (size_t i = 0; i < band.rows; ++i) is_zero = is_zero && entry(i) == 0;
      if (is_zero) continue;
      band.columns.push_back(j);
      for (size_t i = 0; i < band.rows; ++i) band.entries.push_back(entry(i));
    }
  }
}

// All the bands take one stretch of the inputs, while it is in the first-level cache.
void PanelMatrix::apply(size_t size, std::span<const double* const> in,
                        std::span<double* const> out) const {
  constexpr size_t stretch = 2 * row_size;
  vectorised([&]<size_t W>() SPIN_INLINE_LAMBDA {
    for (size_t start = 0; start < size; start += stretch) {
      double* const* to = out.data();
      for (const Band& band : bands_) {
        for (size_t at = start; at < std::min(start + stretch, size); at += 2 * W)
          multiply_band<W, rows_in_band>(at, band.rows, band.columns, band.entries.data(),
                                         in.data(), to);
        to += band.rows;
      }
    }
  });
}

void combine(size_t size, Addends addends, std::span<const Sum> sums) {
  if (addends.z != nullptr) return combine_fixed<3>(size, addends, sums);
  if (addends.y != nullptr) return combine_fixed<2>(size, addends, sums);
  combine_fixed<1>(size, addends, sums);
}

void add_up(size_t size, std::span<const double* const> terms, std::span<const double> weights,
            double* out) {
  weighted_sum(size, terms.data(), 1, weights.first(terms.size()), out);
}

void add_product(size_t count, const double* a, const double* b, double* out, bool accumulate) {
  vectorised([&]<size_t W>() SPIN_INLINE_LAMBDA {
    for (size_t at = 0; at < count; at += W) {
      const Pack<W> product = Pack<W>::load(a + at) * Pack<W>::load(b + at);
      (accumulate ? product + Pack<W>::load(out + at) : product).store(out + at);
    }
  });
}

void add_multiple(size_t size, std::complex<double> a, Parts<const double> x, Parts<double> out,
                  bool accumulate) {
  const Sum sums[] = {{out.re, accumulate ? out.re : nullptr, a.real(), -a.imag()},
                      {out.im, accumulate ? out.im : nullptr, a.imag(), a.real()}};
  combine(size, {x.re, x.im}, std::span(sums, out.im != nullptr ? 2 : 1));
}

}  // namespace spin::detail
