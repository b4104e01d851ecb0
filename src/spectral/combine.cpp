#include "spectral/combine.hpp"

#include <spin/support/pack.hpp>

namespace spin::detail {
namespace {

template <size_t W, size_t Count>
SPIN_INLINE void sweep(size_t size, Addends addends, std::span<const Sum> sums) {
  using P = Pack<W>;
  constexpr size_t packs = 2;
  for (size_t at = 0; at < size; at += packs * W) {
    P x[packs], y[packs], z[packs];
    SPIN_UNROLL
    for (size_t i = 0; i < packs; ++i) {
      x[i] = P::load(addends.x + at + i * W);
      if constexpr (Count > 1) y[i] = P::load(addends.y + at + i * W);
      if constexpr (Count > 2) z[i] = P::load(addends.z + at + i * W);
    }
    for (const Sum sum : sums) {
      SPIN_UNROLL
      for (size_t i = 0; i < packs; ++i) {
        P total = sum.a * x[i];
        if constexpr (Count > 1) total = total + sum.b * y[i];
        if constexpr (Count > 2) total = total + sum.c * z[i];
        if (sum.base != nullptr) total = total + P::load(sum.base + at + i * W);
        total.store(sum.out + at + i * W);
      }
    }
  }
}

}  // namespace

void combine(size_t size, Addends addends, std::span<const Sum> sums) {
  vectorised([&]<size_t W>() SPIN_INLINE_LAMBDA {
    if (addends.z != nullptr) return sweep<W, 3>(size, addends, sums);
    if (addends.y != nullptr) return sweep<W, 2>(size, addends, sums);
    sweep<W, 1>(size, addends, sums);
  });
}

void add_multiple(size_t size, std::complex<double> a, Parts<const double> x, Parts<double> out,
                  bool accumulate) {
  const Sum sums[] = {{out.re, accumulate ? out.re : nullptr, a.real(), -a.imag()},
                      {out.im, accumulate ? out.im : nullptr, a.imag(), a.real()}};
  combine(size, {x.re, x.im}, std::span(sums, out.im != nullptr ? 2 : 1));
}

}  // namespace spin::detail
