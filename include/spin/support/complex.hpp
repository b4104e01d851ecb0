// Complex numbers over doubles or packs. Unlike std::complex, they vectorise.
#pragma once

#include <concepts>
#include <spin/support/pack.hpp>

namespace spin::detail {

template <class R>
inline constexpr bool is_pack = false;
template <std::size_t W>
inline constexpr bool is_pack<Pack<W>> = true;

template <class R>
inline constexpr std::size_t width_of = 1;
template <std::size_t W>
inline constexpr std::size_t width_of<Pack<W>> = W;

/// One real number, or a pack of them.
template <class R>
concept Real = std::same_as<R, double> || is_pack<R>;

template <Real R>
SPIN_INLINE R spread(double x) {
  if constexpr (is_pack<R>) {
    return R::all(x);
  } else {
    return x;
  }
}

template <Real R>
struct Complex {
  R re, im;

  SPIN_INLINE friend Complex operator-(const Complex& a) { return {-a.re, -a.im}; }

  SPIN_INLINE friend Complex operator+(const Complex& a, const Complex& b) {
    return {a.re + b.re, a.im + b.im};
  }
  SPIN_INLINE friend Complex operator+(const Complex& a, const R& b) { return {a.re + b, a.im}; }
  SPIN_INLINE friend Complex operator+(const R& a, const Complex& b) { return b + a; }

  SPIN_INLINE friend Complex operator-(const Complex& a, const Complex& b) {
    return {a.re - b.re, a.im - b.im};
  }
  SPIN_INLINE friend Complex operator-(const Complex& a, const R& b) { return {a.re - b, a.im}; }
  SPIN_INLINE friend Complex operator-(const R& a, const Complex& b) { return {a - b.re, -b.im}; }

  SPIN_INLINE friend Complex operator*(const Complex& a, const Complex& b) {
    return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
  }
  SPIN_INLINE friend Complex operator*(const Complex& a, const R& b) {
    return {a.re * b, a.im * b};
  }
  SPIN_INLINE friend Complex operator*(const R& a, const Complex& b) { return b * a; }

  SPIN_INLINE friend Complex operator/(const Complex& a, const Complex& b) {
    return a * (spread<R>(1) / b);
  }
  SPIN_INLINE friend Complex operator/(const Complex& a, const R& b) {
    return {a.re / b, a.im / b};
  }
  SPIN_INLINE friend Complex operator/(const R& a, const Complex& b) {
    return Complex{b.re, -b.im} * (a / (b.re * b.re + b.im * b.im));
  }
};

}  // namespace spin::detail
