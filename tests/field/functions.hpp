// A real and a complex function with no symmetry.
#pragma once

#include <cmath>

#include "support/helpers.hpp"

inline double smooth(double x, double y, double z) {
  return std::exp(x - 0.5 * y) * std::cos(2 * z + x * y);
}

inline Z wave(double x, double y, double z) { return std::exp(Z(0.3 * z, x + 2 * y)); }
