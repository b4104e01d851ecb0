// A field's series at any point in O(1): a non-uniform FFT. The series is divided by a kernel's
// transform and summed on a fine grid, and then the kernel is convolved with 16 × 16 neighbours.
#pragma once

#include <array>
#include <complex>

#include "analysis/oversampled.hpp"

namespace spin::detail {

/// A value with its derivatives, by column (0) and by row (1) of the fine grid.
struct Jet {
  double value;
  std::array<double, 2> slope, curvature;
  double twist;  // the mixed second derivative
};

/// Any number of threads may read one at once.
class Interpolant {
 public:
  /// `values` is a whole field.
  explicit Interpolant(const Values& values);

  /// The angles are finite.
  [[nodiscard]] std::complex<double> operator()(Angles place) const;

  /// Of the real part times `scale`, at most one cell outside the fine grid.
  [[nodiscard]] Jet jet(Position position, double scale) const;

 private:
  Oversampled fine_;
};

}  // namespace spin::detail
