// East and north, as Cartesian vectors.
#pragma once

#include <array>

#include "field/geometry.hpp"

namespace spin::detail {

using Xyz = std::array<double, 3>;

/// The unit vectors at a point.
struct Compass {
  Compass(double cos_lambda, double sin_lambda, double cos_theta, double sin_theta)
      : east{-sin_lambda, cos_lambda, 0},
        north{-cos_theta * cos_lambda, -cos_theta * sin_lambda, sin_theta} {}

  Compass(const Geometry& at, size_t p, size_t q)
      : Compass(at.cos_lambda[q], at.sin_lambda[q], at.cos_theta[p], at.sin_theta[p]) {}

  Xyz east, north;
};

inline double along(const Xyz& a, const Xyz& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

}  // namespace spin::detail
