// Complex numbers in packs: as W/2 pairs (re, im) in one, or as planes in two.
#pragma once

#include <spin/support/pack.hpp>

namespace spin::detail {

namespace pick {

constexpr std::size_t partner(std::size_t i) { return i ^ 1U; }

template <std::size_t W>
constexpr std::size_t mirror(std::size_t i) {
  return W - 2 - (i - i % 2) + i % 2;
}

template <std::size_t Start>
constexpr std::size_t every_other_pair(std::size_t i) {
  return 2 * (i - i % 2 + Start) + i % 2;
}

template <std::size_t W, std::size_t Half>
constexpr std::size_t pairs_in_turn(std::size_t i) {
  const std::size_t pair = Half * W / 2 + i / 2;
  return pair % 2 * W + pair / 2 * 2 + i % 2;
}

}  // namespace pick

/// (im, re) for each pair.
template <std::size_t W>
SPIN_INLINE Pack<W> swapped(const Pack<W>& a) {
  return shuffle<pick::partner>(a, a);
}

/// The pairs in reverse order.
template <std::size_t W>
SPIN_INLINE Pack<W> reversed(const Pack<W>& a) {
  return shuffle<pick::mirror<W>>(a, a);
}

/// (first, second, first, second, ...)
template <std::size_t W>
SPIN_INLINE Pack<W> alternating(double first, double second) {
  return firsts(Pack<W>::all(first), Pack<W>::all(second));
}

/// The pairs of a and then b that are at even places, or at odd ones.
template <std::size_t Start, std::size_t W>
SPIN_INLINE Pack<W> every_other_pair(const Pack<W>& a, const Pack<W>& b) {
  return shuffle<pick::every_other_pair<Start>>(a, b);
}

/// The first half of the pairs of a and of b, in turn; or the second half.
template <std::size_t Half, std::size_t W>
SPIN_INLINE Pack<W> pairs_in_turn(const Pack<W>& a, const Pack<W>& b) {
  return shuffle<pick::pairs_in_turn<W, Half>>(a, b);
}

template <std::size_t W>
SPIN_INLINE Pack<W> over_i(const Pack<W>& z) {
  return alternating<W>(1, -1) * swapped(z);
}

/// z (cosine - i sine)
template <std::size_t W>
SPIN_INLINE Pack<W> turned(const Pack<W>& z, double cosine, double sine) {
  return cosine * z + (sine * alternating<W>(1, -1)) * swapped(z);
}

/// W complex numbers, whose arithmetic needs no shuffles. In memory the real parts come first.
template <std::size_t W>
struct Planes {
  Pack<W> re, im;

  SPIN_INLINE static Planes load(const double* from) {
    return {Pack<W>::load(from), Pack<W>::load(from + W)};
  }
  SPIN_INLINE void store(double* to) const {
    re.store(to);
    im.store(to + W);
  }

  SPIN_INLINE friend Planes operator+(const Planes& a, const Planes& b) {
    return {a.re + b.re, a.im + b.im};
  }
  SPIN_INLINE friend Planes operator-(const Planes& a, const Planes& b) {
    return {a.re - b.re, a.im - b.im};
  }
  SPIN_INLINE friend Planes operator*(double a, const Planes& b) { return {a * b.re, a * b.im}; }
  SPIN_INLINE friend Planes over_i(const Planes& z) { return {z.im, -z.re}; }
  SPIN_INLINE friend Planes turned(const Planes& z, double cosine, double sine) {
    return {cosine * z.re + sine * z.im, cosine * z.im - sine * z.re};
  }
};

template <class Z>
concept ComplexPack = requires(const Z& z) { turned(over_i(z), 1.0, 0.0); };

}  // namespace spin::detail
