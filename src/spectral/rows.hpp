// The transform in longitude.
#pragma once

#include "spectral/arrays.hpp"
#include "spectral/fft.hpp"

namespace spin::detail {

/// Takes a line between its Mixed array and its n values (a, b), a(λ₀), b(λ₀), a(λ₁), ...
/// Coefficients are those of e^{ik(λ+π)}. Both directions return the sum of the squares of the
/// coefficients, times a constant of order 1, as a cheap sign of a blow-up.
class RowTransform {
 public:
  RowTransform(size_t n, Planning planning) : n_(n), fft_(n, planning) {}

  /// The doubles that `values` and `scratch` must each have room for.
  [[nodiscard]] size_t buffer_size() const { return round_up(2 * n_ + 2, row_size); }

  double inverse(const Line& from, double* values, double* scratch) const;

  /// Overwrites `values`.
  double forward(double* values, const Line& to, double* scratch) const;

  /// Sets the wavenumbers above `highest` to zero.
  void truncate(const MixedRow& row, size_t highest) const;

 private:
  size_t n_;
  Fft fft_;
};

}  // namespace spin::detail
