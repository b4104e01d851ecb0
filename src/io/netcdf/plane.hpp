// A frame on the file's own grid.
#pragma once

#include <cmath>

#include "io/netcdf/source.hpp"
#include "spectral/columns.hpp"
#include "support/memory.hpp"

namespace spin::detail::netcdf {

struct Plane {
  /// A component of a vector has the flipped parity. If it `allows_gaps`, they are NaN.
  Plane(const Dataset& dataset, const Source& source, Parity parity, bool allows_gaps);

  /// Whether it goes round a pole as a vector's component does, and no smooth scalar can.
  [[nodiscard]] bool turns_round_a_pole() const;

  const Source& source;
  Parity parity;
  Buffer values;  // [θ from the north][λ eastwards]
  double low = HUGE_VAL, high = -HUGE_VAL;
};

/// Both replace each NaN.
void fill_gaps(Plane& plane);
void fill_gaps(Plane& east, Plane& north);

/// A value that lies far beyond all the others, as an undeclared missing value does.
std::optional<double> outlier_in(std::span<const double> values);

}  // namespace spin::detail::netcdf
