// Shallow water on the Earth, with lengths in its radius and times in hours. The tests and the
// benchmark share these.
#pragma once

#include <spin/spin.hpp>

namespace earth {

using std::numbers::pi;

constexpr double metre = 1 / 6.37122e6, second = 1.0 / 3600;
constexpr double rotation = 7.292e-5 / second, gravity = 9.80616 * metre / (second * second);

constexpr spin::VectorUnknown<3> U("wind");
constexpr spin::Unknown<4> h("height");  // above the mean depth

/// Galewsky, Scott and Polvani, Tellus 56A (2004).
namespace galewsky {

constexpr double depth = 1e4 * metre, viscosity = 1e5 * metre * metre / second / 1024;

inline auto equations(double nu) {
  using spin::symbols::z;
  return spin::System{
      ddt(U) = -advect(U, U) - 2 * rotation * z * perp(U) - gravity * grad(h) - nu * lap(lap(U)),
      ddt(h) = -depth * div(U) - div(h * U) - nu * lap(lap(h))};
}

inline auto start(const spin::Grid& grid) {
  using spin::symbols::z;
  const auto jet = sample_vector(grid, [](double, double theta) {
    const double south = pi / 7, north = pi / 2 - south, latitude = pi / 2 - theta;
    if (latitude <= south || latitude >= north) return std::array{0.0, 0.0};
    const double shape =
        1 / ((latitude - south) * (latitude - north)) + 4 / std::pow(north - south, 2);
    return std::array{80 * metre / second * std::exp(shape), 0.0};
  });
  const auto bump = sample(grid, [](double lambda, double theta) {
    return 120 * metre * std::sin(theta) *
           std::exp(-9 * lambda * lambda - 225 * std::pow(theta - pi / 4, 2));
  });
  return std::tuple{
      jet,
      sample(grid, bump - inv_lap(div(advect(jet, jet) + 2 * rotation * z * perp(jet))) / gravity)};
}

/// The largest error in the vorticity after 144 hours, in 1/s, against Dedalus at degree 127.
inline double error(const spin::VectorField& wind) {
  constexpr double expected[] = {-4.60356e-06, -3.11297e-05, -4.87450e-05,
                                 -5.95370e-05, -8.04850e-05, -5.27893e-06};
  const auto vorticity = curl(wind) * second;
  double worst = 0;
  for (int i = 0; i < 6; ++i)
    worst = std::max(worst, std::abs(vorticity(i - 2.5, 0.8) - expected[i]));
  return worst;
}

}  // namespace galewsky
}  // namespace earth
