// The coordinates at the grid's points. Each is a function of θ times a function of λ.
#pragma once

#include <spin/dsl/problem.hpp>

#include "field/geometry.hpp"

namespace spin::detail {

inline double factor_in_theta(const Geometry& geometry, Coordinate which, size_t row) {
  const auto m = static_cast<double>(geometry.layout.m);
  switch (which) {
    case Coordinate::x:
    case Coordinate::y:
    case Coordinate::sin_theta:
      return geometry.sin_theta[row];
    case Coordinate::z:
      return geometry.cos_theta[row];
    case Coordinate::latitude:  // in this form it is exactly odd about the equator
      return pi * ((m / 2 - 2 * static_cast<double>(row)) / m);
    default:
      return 1;
  }
}

/// Null if they are all 1.
inline const double* factors_in_lambda(const Geometry& geometry, Coordinate which) {
  if (which == Coordinate::x || which == Coordinate::cos_lambda) return geometry.cos_lambda.data();
  if (which == Coordinate::y || which == Coordinate::sin_lambda) return geometry.sin_lambda.data();
  return which == Coordinate::longitude ? geometry.lambdas.data() : nullptr;
}

}  // namespace spin::detail
