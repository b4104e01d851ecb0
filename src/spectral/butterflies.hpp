// Short Fourier transforms in registers, of which the passes of an FFT are made.
#pragma once

#include <array>
#include <numbers>
#include <numeric>
#include <vector>

#include "spectral/pairs.hpp"

namespace spin::detail {

/// cos and sin of 2πk/n, at compile time too.
constexpr std::array<double, 2> root_of_unity(std::size_t k, std::size_t n) {
  const long double turns = static_cast<long double>(k % n) / static_cast<long double>(n),
                    x = 2 * std::numbers::pi_v<long double> * (turns > 0.5L ? turns - 1 : turns);
  long double sums[2]{}, term = 1;
  for (int i = 0; i < 34; term *= x / ++i) sums[i % 2] += i % 4 < 2 ? term : -term;
  return {static_cast<double>(sums[0]), static_cast<double>(sums[1])};
}

/// Calls `body<I>()` for I = 0..Count - 1.
template <std::size_t Count, class Body>
SPIN_INLINE void unrolled(const Body& body) {
  [&]<std::size_t... I>(std::index_sequence<I...>) SPIN_INLINE_LAMBDA {
    (body.template operator()<I>(), ...);
  }(std::make_index_sequence<Count>{});
}

/// On packs of W/2 complex numbers (re, im), each of which belongs to a transform of its own.
template <std::size_t W>
struct Butterflies {
  using P = Pack<W>;

  /// `sign` is that of the exponent.
  SPIN_INLINE explicit Butterflies(double sign) : turn(alternating<W>(-sign, sign)) {}

  P turn;  // turn * swapped(z) = ±iz

  /// z(s) becomes Σ_r e^{±2πirs/R} z(r).
  template <std::size_t R>
  SPIN_INLINE void transform(P (&z)[R]) const {
    if constexpr (R == 2) {
      const P a = z[0];
      z[0] = a + z[1];
      z[1] = a - z[1];
    } else if constexpr (R == 3) {
      const P sum = z[1] + z[2], middle = z[0] - 0.5 * sum;
      z[0] = z[0] + sum;
      spread(middle, std::numbers::sqrt3 / 2 * turn, z[1] - z[2], z[1], z[2]);
    } else if constexpr (R == 4) {
      const P even = z[0] + z[2], odd = z[1] + z[3];
      spread(z[0] - z[2], turn, z[1] - z[3], z[1], z[3]);
      z[0] = even + odd;
      z[2] = even - odd;
    } else if constexpr (R == 5) {
      constexpr auto one = root_of_unity(1, 5), two = root_of_unity(2, 5);
      const P near = z[1] + z[4], far = z[2] + z[3], a = z[1] - z[4], b = z[2] - z[3];
      spread(z[0] + one[0] * near + two[0] * far, one[1] * turn, a + two[1] / one[1] * b, z[1], z[4]);
      spread(z[0] + two[0] * near + one[0] * far, one[1] * turn, two[1] / one[1] * a - b, z[2], z[3]);
      z[0] = z[0] + near + far;
    } else {
      constexpr std::size_t first = R % 4 == 0 ? 4 : R % 3 == 0 ? 3 : 5;
      by_factors<first, R / first>(z);
    }
  }

 private:
  // middle ± factor swapped(rest)
  SPIN_INLINE static void spread(const P& middle, const P& factor, const P& rest, P& plus, P& minus) {
    const P across = swapped(rest);
    plus = middle + factor * across;
    minus = middle - factor * across;
  }

  // B transforms of length A, and then A of length B. If A and B have no common factor, Good's
  // order of the indices needs no twiddles between them.
  template <std::size_t A, std::size_t B>
  SPIN_INLINE void by_factors(P (&z)[A * B]) const {
    constexpr bool is_coprime = std::gcd(A, B) == 1;
    P middle[A][B];
    unrolled<B>([&]<std::size_t b>() SPIN_INLINE_LAMBDA {
      P part[A];
      SPIN_UNROLL
      for (std::size_t a = 0; a < A; ++a) part[a] = z[(a * B + b * (is_coprime ? A : 1)) % (A * B)];
      transform(part);
      unrolled<A>([&]<std::size_t a>() SPIN_INLINE_LAMBDA {
        constexpr auto root = root_of_unity(a * b, A * B);
        if constexpr (is_coprime || a * b == 0) {
          middle[a][b] = part[a];
        } else if constexpr (4 * a * b == A * B) {
          middle[a][b] = turn * swapped(part[a]);
        } else {
          middle[a][b] = root[0] * part[a] + root[1] * turn * swapped(part[a]);
        }
      });
    });
    SPIN_UNROLL
    for (P (&part)[B] : middle) transform(part);
    unrolled<A * B>([&]<std::size_t s>() SPIN_INLINE_LAMBDA { z[s] = middle[s % A][is_coprime ? s % B : s / A]; });
  }
};

}  // namespace spin::detail
