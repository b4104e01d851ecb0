// A frame on the file's own grid.
#pragma once

#include "io/netcdf/source.hpp"
#include "spectral/columns.hpp"
#include "support/memory.hpp"

namespace spin::detail::netcdf {

struct Plane {
  /// Reads it, and if it `fills`, solves Laplace's equation over its gaps. A component of a vector
  /// has the flipped parity.
  Plane(const Dataset& dataset, const Source& source, Parity parity, bool fills);

  /// Whether it goes round a pole as a vector's component does, and no smooth scalar can.
  [[nodiscard]] bool turns_round_a_pole() const;

  const Source& source;
  Parity parity;
  Buffer values;  // [θ from the north][λ eastwards]
  double low, high;
};

/// Replaces each NaN.
void fill_gaps(Plane& plane);

}  // namespace spin::detail::netcdf
