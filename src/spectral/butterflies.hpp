// Short Fourier transforms in registers, of which the passes of an FFT are made.
#pragma once

#include <array>
#include <numbers>
#include <numeric>
#include <vector>

#include "spectral/pairs.hpp"

namespace spin::detail {

inline constexpr std::size_t largest_radix = 10;

/// A way to take a length apart, and about the time that it needs for a point.
struct Radices {
  std::vector<std::size_t> list;
  double cost;
};

/// The quickest, largest first. It is empty, at an infinite cost, if a prime factor is above 7.
Radices radices_of(std::size_t length);

/// cos and sin of 2πk/n, at compile time too.
constexpr std::array<double, 2> root_of_unity(std::size_t k, std::size_t n) {
  const std::size_t quarters = (8 * k + n) / (2 * n);
  const long double x = std::numbers::pi_v<long double> / 2 *
                        (static_cast<long double>(4 * k) - static_cast<long double>(quarters * n)) /
                        static_cast<long double>(n);
  long double sums[2]{}, term = 1;
  for (std::size_t i = 0; i < 20; term *= x / static_cast<long double>(++i))
    sums[(i + quarters) % 2] += (i + quarters) % 4 < 2 ? term : -term;
  return {static_cast<double>(sums[0]), static_cast<double>(sums[1])};
}

/// Calls `body<I>()` for I = 0..Count - 1.
template <std::size_t Count, class Body>
SPIN_INLINE void unrolled(const Body& body) {
  [&]<std::size_t... I>(std::index_sequence<I...>) SPIN_INLINE_LAMBDA {
    (body.template operator()<I>(), ...);
  }(std::make_index_sequence<Count>{});
}

/// Calls `body<R>()` for R = radix.
template <class Body>
SPIN_INLINE void with_radix(std::size_t radix, const Body& body) {
  unrolled<largest_radix - 1>([&]<std::size_t I>() SPIN_INLINE_LAMBDA {
    if (radix == I + 2) body.template operator()<I + 2>();
  });
}

/// Each of the complex numbers in a Z belongs to a transform of its own.
template <ComplexPack Z>
struct Butterflies {
  /// z(s) becomes Σ_r e^{-2πirs/R} z(r).
  template <std::size_t R>
  SPIN_INLINE static void transform(Z (&z)[R]) {
    if constexpr (R == 2) {
      const Z a = z[0];
      z[0] = a + z[1];
      z[1] = a - z[1];
    } else if constexpr (R == 4) {
      const Z even = z[0] + z[2], odd = z[1] + z[3], middle = z[0] - z[2],
              across = over_i(z[1] - z[3]);
      z[0] = even + odd;
      z[1] = middle + across;
      z[2] = even - odd;
      z[3] = middle - across;
    } else if constexpr (R % 2 == 0) {
      by_factors<2, R / 2>(z);
    } else if constexpr (R == 9) {
      by_factors<3, 3>(z);
    } else {
      by_symmetry(z);
    }
  }

 private:
  // For an odd R, the outputs s and R - s share their products.
  template <std::size_t R>
  SPIN_INLINE static void by_symmetry(Z (&z)[R]) {
    constexpr std::size_t half = R / 2;
    Z sums[half], differences[half];
    SPIN_UNROLL
    for (std::size_t r = 1; r <= half; ++r) {
      sums[r - 1] = z[r] + z[R - r];
      differences[r - 1] = z[r] - z[R - r];
    }
    unrolled<half>([&]<std::size_t S>() SPIN_INLINE_LAMBDA {
      Z middle = z[0], across;
      unrolled<half>([&]<std::size_t I>() SPIN_INLINE_LAMBDA {
        constexpr auto root = root_of_unity((S + 1) * (I + 1), R);
        middle = middle + root[0] * sums[I];
        across = I == 0 ? root[1] * differences[I] : across + root[1] * differences[I];
      });
      z[S + 1] = middle + over_i(across);
      z[R - S - 1] = middle - over_i(across);
    });
    SPIN_UNROLL
    for (const Z& sum : sums) z[0] = z[0] + sum;
  }

  // B transforms of length A, and then A of length B. If A and B have no common factor, Good's
  // order of the indices needs no twiddles between them.
  template <std::size_t A, std::size_t B>
  SPIN_INLINE static void by_factors(Z (&z)[A * B]) {
    constexpr bool is_coprime = std::gcd(A, B) == 1;
    Z middle[A][B];
    unrolled<B>([&]<std::size_t I>() SPIN_INLINE_LAMBDA {
      Z part[A];
      SPIN_UNROLL
      for (std::size_t a = 0; a < A; ++a) part[a] = z[(a * B + I * (is_coprime ? A : 1)) % (A * B)];
      transform(part);
      unrolled<A>([&]<std::size_t S>() SPIN_INLINE_LAMBDA {
        constexpr auto root = root_of_unity(S * I, A * B);
        if constexpr (is_coprime || S * I == 0) {
          middle[S][I] = part[S];
        } else if constexpr (4 * S * I == A * B) {
          middle[S][I] = over_i(part[S]);
        } else {
          middle[S][I] = turned(part[S], root[0], root[1]);
        }
      });
    });
    unrolled<A>([&]<std::size_t S>() SPIN_INLINE_LAMBDA { transform(middle[S]); });
    unrolled<A * B>([&]<std::size_t S>()
                        SPIN_INLINE_LAMBDA { z[S] = middle[S % A][is_coprime ? S % B : S / A]; });
  }
};

}  // namespace spin::detail
