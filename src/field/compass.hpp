// East and north, as Cartesian vectors.
#pragma once

#include <array>
#include <cmath>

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

/// The components of a vector at any longitude and colatitude.
inline std::array<double, 2> east_and_north(const Xyz& vector, double lambda, double theta) {
  const Compass frame(std::cos(lambda), std::sin(lambda), std::cos(theta), std::sin(theta));
  return {along(frame.east, vector), along(frame.north, vector)};
}

}  // namespace spin::detail
