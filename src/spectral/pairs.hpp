// Shuffles that treat a pack as W/2 pairs (re, im).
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

/// Transposes the square of pairs held by W/2 packs.
template <std::size_t W>
SPIN_INLINE void transpose(Pack<W>* square) {
  constexpr std::size_t side = W / 2;
  SPIN_UNROLL
  for (std::size_t round = 1; round < side; round *= 2) {
    Pack<W> next[side];
    SPIN_UNROLL
    for (std::size_t i = 0; i < side / 2; ++i) {
      next[i] = shuffle<pick::every_other_pair<0>>(square[2 * i], square[2 * i + 1]);
      next[i + side / 2] = shuffle<pick::every_other_pair<1>>(square[2 * i], square[2 * i + 1]);
    }
    SPIN_UNROLL
    for (std::size_t i = 0; i < side; ++i) square[i] = next[i];
  }
}

}  // namespace spin::detail
