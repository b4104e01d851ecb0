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

}  // namespace

void combine(size_t size, Addends addends, std::span<const Sum> sums) {
  if (addends.z != nullptr) return combine_fixed<3>(size, addends, sums);
  if (addends.y != nullptr) return combine_fixed<2>(size, addends, sums);
  combine_fixed<1>(size, addends, sums);
}

void add_up(size_t size, std::span<const double* const> terms, std::span<const double> weights,
            double* out) {
  const auto term = [&](size_t i) { return i < terms.size() ? terms[i] : nullptr; };
  const auto weight = [&](size_t i) { return i < terms.size() ? weights[i] : 0; };
  for (size_t i = 0; i < terms.size(); i += 3)
    combine(size, {term(i), term(i + 1), term(i + 2)},
            {{out, i > 0 ? out : nullptr, weight(i), weight(i + 1), weight(i + 2)}});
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
