#include <cmath>

#include "support/helpers.hpp"

using spin::Field;
using spin::Grid;
using spin::sample;

namespace {

// For a unit vector a and s = a·r, Δe^s = (1 - s² - 2s) e^s.
double slant(double x, double y, double z) { return (2 * x - y + 2 * z) / 3; }
double bump(double x, double y, double z) { return std::exp(slant(x, y, z)); }
double lap_of_bump(double x, double y, double z) {
  const double s = slant(x, y, z);
  return (1 - s * s - 2 * s) * std::exp(s);
}

}  // namespace

TEST_CASE("the Laplacian of a field is right at the poles, on coarse and fine grids") {
  for (const Grid& grid : {Grid(40), Grid(42, 38), Grid(36, 50)}) {
    CHECK(distance(lap(sample(grid, bump)), sample(grid, lap_of_bump)) < 1e-10);
  }
  CHECK(distance(lap(sample(Grid(512), bump)), sample(Grid(512), lap_of_bump)) < 1e-7);
}

TEST_CASE("Poisson's equation for the paper's right-hand sides") {
  const Grid grid(128);
  const Warnings warnings;
  for (int l = 1; l <= 64; ++l) {
    const auto shape = [l](double a, double b) {
      return [=](double lambda, double theta) {
        return (a + b * std::cos(theta)) * std::pow(std::sin(theta), l) * std::cos(l * lambda);
      };
    };
    const auto u = poisson(sample(grid, shape(l * (l + 1), (l + 1) * (l + 2))));
    const auto exact = sample(grid, shape(-1, -1));
    CAPTURE(l);
    CHECK(norm(u - exact) / norm(exact) < 1e-10);
    CHECK(pole_error(u) < 1e-13);
  }
  CHECK(warnings.messages.empty());
}

TEST_CASE("poisson removes a mean with a warning, and inv_lap without") {
  const Grid grid(42, 38);
  const auto f = Z(1, 2) * sample(grid, lap_of_bump) + 0.5;
  const auto expected = Z(1, 2) * (sample(grid, bump) - std::sinh(1.0));
  const Warnings warnings;
  CHECK(distance(inv_lap(f), expected) < 1e-13);
  CHECK(warnings.messages.empty());
  CHECK(distance(poisson(f), expected) < 1e-13);
  REQUIRE(warnings.messages.size() == 1);
  CHECK(contains(warnings.messages[0], "mean of size 0.5"));
}

TEST_CASE("Helmholtz's equation for shifts of either sign, and complex ones") {
  for (const Grid& grid : {Grid(40), Grid(42, 38)}) {
    const auto u = sample(grid, bump), lap_u = sample(grid, lap_of_bump);
    // At c = 4/3, 8 and 18, elimination without pivoting divides by zero.
    for (const double c : {-1e4, -1.0, 0.5, 4.0 / 3, 8.0, 18.0, 100.0}) {
      CAPTURE(c);
      CHECK(distance(helmholtz(lap_u + c * u, c), u) < 1e-12);
    }
    CHECK(distance(helmholtz(lap_u + Z(6, 1) * u, Z(6, 1)), u) < 1e-12);
  }
}

TEST_CASE("helmholtz refuses eigenvalues") {
  const auto f = sample(Grid(16), bump);
  CHECK_FAILS("l = 3", helmholtz(f, 12));
  CHECK_FAILS("l = 3", helmholtz(f, 12 - 1e-10));
  CHECK_FAILS("use poisson", helmholtz(f, 0));
  CHECK_FAILS("finite", helmholtz(f, NAN));
}
