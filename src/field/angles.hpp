// Places on the sphere.
#pragma once

#include <cmath>

#include "spectral/layout.hpp"

namespace spin::detail {

struct Angles {
  double lambda, theta;
};

/// The same angle in [-π, π], however large it is.
inline double principal(double angle) {
  return std::abs(angle) <= pi ? angle : std::atan2(std::sin(angle), std::cos(angle));
}

/// The same place, with λ in [-π, π] and θ in [0, π].
inline Angles principal(Angles place) {
  const double lambda = principal(place.lambda), theta = principal(place.theta);
  if (theta >= 0) return {lambda, theta};
  return {lambda > 0 ? lambda - pi : lambda + pi, -theta};
}

inline Angles angles_of(double x, double y, double z) {
  return {std::atan2(y, x), std::atan2(std::hypot(x, y), z)};
}

}  // namespace spin::detail
