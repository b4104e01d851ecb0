#include <cmath>
#include <spin/analysis/harmonics.hpp>
#include <spin/analysis/points.hpp>

#include "support/helpers.hpp"

using spin::Field;
using spin::Grid;
using spin::sample;

namespace {

// The cosine of the angle between (x, y, z) and a place.
double towards(double lambda, double theta, double x, double y, double z) {
  return std::sin(theta) * (x * std::cos(lambda) + y * std::sin(lambda)) + z * std::cos(theta);
}

}  // namespace

TEST_CASE("the extrema of 2 sinh(5xyz) match the closed form") {
  const auto f =
      sample(Grid(96), [](double x, double y, double z) { return 2 * std::sinh(5 * x * y * z); });
  const double expected = 2 * std::sinh(5 / std::sqrt(27.0));
  const auto [value, lambda, theta] = maximum(f);
  CHECK(std::abs(value - expected) < 1e-13);
  CHECK(std::abs(std::abs(std::cos(theta)) - 1 / std::sqrt(3.0)) < 1e-7);
  CHECK(std::abs(f(lambda, theta) - expected) < 1e-13);
  CHECK(std::abs(minimum(f).value + expected) < 1e-13);
}

TEST_CASE("an extremum is found at a pole, next to one, and on the date line") {
  const std::pair<double, double> places[] = {{0, 0},         {0, pi},   {1, 1e-3},  {-2, 1e-5},
                                              {3, pi - 0.02}, {pi, 0.7}, {3.14, 2.2}};
  for (const auto& place : places) {
    const auto f = sample(Grid(40, 42), [&](double x, double y, double z) {
      return std::exp(towards(place.first, place.second, x, y, z));
    });
    const spin::Extremum top = maximum(f);
    INFO("lambda = ", place.first, ", theta = ", place.second);
    CHECK(std::abs(top.value - std::exp(1.0)) < 1e-13);
    CHECK(std::abs(top.theta - place.second) < 1e-6);
    CHECK(std::abs(f(top.lambda, top.theta) - top.value) < 1e-13);
    CHECK(std::abs(top.lambda) <= pi);
    CHECK(std::abs(minimum(f).value - std::exp(-1.0)) < 1e-13);
  }
}

TEST_CASE("constants have their own value as both extrema, at any scale") {
  for (const double constant : {0.0, -3.0, 1e-200, 1e200}) {
    const Field<double> f(Grid(12), constant);
    CHECK(minimum(f).value == constant);
    CHECK(maximum(f).value == constant);
  }
}

TEST_CASE("the top of a ridge is found, however slightly it slopes") {
  // s is the height along a tilted axis, and t is across it. On the ridge s = 0.6, t reaches 0.8.
  for (const double slope : {0.0, 1e-11, 1e-8, 1e-5}) {
    const auto f = sample(Grid(12), [&](double x, double y, double z) {
      const double s = (2 * x - y + 2 * z) / 3, t = (x + 2 * y) / std::sqrt(5.0);
      return 1 - 50 * (s - 0.6) * (s - 0.6) + slope * t;
    });
    CAPTURE(slope);
    CHECK(std::abs(maximum(f).value - (1 + 0.8 * slope)) < 1e-11);
  }
  const auto bands = sample(Grid(96), [](double x, double, double) { return std::sin(15 * x); });
  CHECK(std::abs(maximum(bands).value - 1) < 1e-13);
}

TEST_CASE("a peak between grid points beats a slightly lower one on the grid") {
  const auto f = sample(Grid(200), [](double x, double y, double z) {
    return std::exp(100 * (x - 1)) + (1 + 1e-9) * std::exp(100 * (towards(2.3, 1.9, x, y, z) - 1));
  });
  const spin::Extremum top = maximum(f);
  CHECK(std::abs(top.value - (1 + 1e-9)) < 1e-13);
  CHECK(std::hypot(top.lambda - 2.3, top.theta - 1.9) < 1e-7);
}

TEST_CASE("the extrema of rough fields bound a fine sampling, and survive a rotation") {
  for (int seed = 0; seed < 10; ++seed) {
    const auto f = random_field(Grid(26), 0.5, seed);
    const double low = minimum(f).value, high = maximum(f).value;
    CAPTURE(seed);
    CHECK(max_abs(resample(f, Grid(200)) - (low + high) / 2) <= (high - low) / 2 + 1e-13);
    CHECK(std::abs(maximum(rotate(f, 1, 2, 3)).value - high) < 1e-12);
  }
}
