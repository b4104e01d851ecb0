// The passes that join short FFTs into a long one, for AVX-512.
//
// FFTW's packaged builds stop at AVX, without fused multiply-adds, and spend over half of a long
// transform in these passes. So where the CPU allows, FFTW does the short transforms only.
#pragma once

#include <cstddef>

#include "support/memory.hpp"

namespace spin::detail {

/// Joins `radix` transforms Y_r of length L, which lie one after another, into one:
/// X(sL + k) = Σ_r e^{∓2πi r(sL + k)/(radix L)} Y_r(k). The radix is 2, 4 or 16, and 4 divides L.
class Butterflies {
 public:
  Butterflies(std::size_t radix, std::size_t short_length);

  /// In place, on each such group in `length` complex numbers. `sign` is that of the exponent.
  void apply(int sign, double* data, std::size_t length) const;

 private:
  std::size_t radix_, short_length_;
  Buffer twiddles_;  // [k / 4][r - 1][k % 4][cos, sin] of 2πrk/(radix L)
};

}  // namespace spin::detail
