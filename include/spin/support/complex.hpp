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

SPIN_INLINE double if_at_most(double x, double y, double a, double b) { return x <= y ? a : b; }

/// Whether every lane is from `low` to `high`. NaN is not.
template <Real R>
SPIN_INLINE bool all_within(const R& x, double low, double high) {
  const R zero = spread<R>(0), one = spread<R>(1);
  const R outside = if_at_most(spread<R>(low), x, if_at_most(x, spread<R>(high), zero, one), one);
  if constexpr (is_pack<R>) {
    return sum_by_halves(outside) == 0;
  } else {
    return outside == 0;
  }
}

/// Whether a sum of squares has neither overflowed nor lost digits to underflow.
template <Real R>
SPIN_INLINE bool is_safe_square(const R& x) {
  return all_within(x, 1e-280, 1e280);
}

/// The short formulas for these leave the range of a double long before their results do.
enum class Delicate { divide, abs, exp };

/// a = operation(a, b) by std::complex. Each has `width` real parts, and then the imaginary ones.
[[gnu::cold]] void by_standard(Delicate operation, std::size_t width, void* a,
                               const void* b) noexcept;

template <Real R>
struct Complex {
  /// `operation(a, b)`, at any size but slowly.
  SPIN_INLINE friend Complex carefully(Delicate operation, const Complex& a, const Complex& b) {
    Complex result = a;
    const Complex other = b;  // only copies go to memory
    by_standard(operation, width_of<R>, &result, &other);
    return result;
  }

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
    const R square = b.re * b.re + b.im * b.im;
    if (!is_safe_square(square)) return carefully(Delicate::divide, a, b);
    return a * (Complex{b.re, -b.im} * (spread<R>(1) / square));
  }
  SPIN_INLINE friend Complex operator/(const Complex& a, const R& b) {
    return {a.re / b, a.im / b};
  }
  SPIN_INLINE friend Complex operator/(const R& a, const Complex& b) {
    const R square = b.re * b.re + b.im * b.im;
    if (!is_safe_square(square)) return carefully(Delicate::divide, {a, spread<R>(0)}, b);
    return a * (Complex{b.re, -b.im} * (spread<R>(1) / square));
  }
};

}  // namespace spin::detail
