// The pointwise functions that are more than a call to the standard library.
#pragma once

#include <cmath>
#include <spin/support/elementary.hpp>

/// std::name on each lane, but vector_name on real packs.
#define SPIN_STANDARD(name, ...) \
  ::spin::detail::elementary(vector_##name, [](auto... s) { return std::name(s...); }, __VA_ARGS__)

namespace spin::detail::math {

template <Value V>
SPIN_INLINE auto real(const V& a) {
  if constexpr (Real<V>) {
    return a;
  } else {
    return a.re;
  }
}

template <Value V>
SPIN_INLINE auto imag(const V& a) {
  if constexpr (Real<V>) {
    return spread<V>(0);
  } else {
    return a.im;
  }
}

template <Value V>
SPIN_INLINE V conj(const V& a) {
  if constexpr (Real<V>) {
    return a;
  } else {
    return {a.re, -a.im};
  }
}

template <Value V>
SPIN_INLINE auto abs2(const V& a) {
  if constexpr (Real<V>) {
    return a * a;
  } else {
    return a.re * a.re + a.im * a.im;
  }
}

template <Value V>
SPIN_INLINE auto abs(const V& a) {
  if constexpr (is_pack<V>) {
    return magnitude(a);
  } else if constexpr (is_pack<typename ValueTraits<V>::Part>) {
    const auto square = abs2(a);
    if (!is_safe_square(square)) return carefully(Delicate::abs, a, a).re;
    return SPIN_STANDARD(sqrt, square);
  } else {
    return std::abs(lane(a, 0));
  }
}

template <Value V>
SPIN_INLINE V exp(const V& a) {
  if constexpr (Real<V>) {
    return SPIN_STANDARD(exp, a);
  } else {
    if (!all_within(a.re, -HUGE_VAL, 709)) return carefully(Delicate::exp, a, a);
    return exp(a.re) * V{SPIN_STANDARD(cos, a.im), SPIN_STANDARD(sin, a.im)};
  }
}

/// Unlike std::min, this keeps a NaN from either side.
template <Real R>
SPIN_INLINE R min(const R& a, const R& b) {
  if constexpr (is_pack<R>) {
    return lesser(a, b);
  } else {
    return a < b || std::isnan(a) ? a : b;
  }
}

template <Real R>
SPIN_INLINE R max(const R& a, const R& b) {
  return -min(-a, -b);
}

/// -1, 0 or 1. It keeps a NaN.
template <Real R>
SPIN_INLINE R sign(const R& a) {
  const R zero = spread<R>(0);
  return if_at_most(a, zero, if_at_most(zero, a, zero, spread<R>(-1)),
                    if_at_most(zero, a, spread<R>(1), a));
}

/// a to a whole power, by repeated squaring.
template <Value V>
SPIN_INLINE V power(V a, long long exponent) {
  using R = typename ValueTraits<V>::Part;
  if (exponent == 0) return spread<R>(1) + V{};
  if (exponent < 0) a = spread<R>(1) / a;
  auto left = static_cast<unsigned long long>(exponent);
  if (exponent < 0) left = -left;
  for (; left % 2 == 0; left /= 2) a = a * a;
  V result = a;
  while ((left /= 2) != 0) {
    a = a * a;
    if (left % 2 == 1) result = result * a;
  }
  return result;
}

}  // namespace spin::detail::math
