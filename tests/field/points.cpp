#include <cmath>
#include <random>
#include <spin/analysis/harmonics.hpp>
#include <spin/analysis/points.hpp>

#include "field/functions.hpp"

using spin::Field;
using spin::Grid;
using spin::sample;

namespace {

// Random places, after the poles, the date line and some angles outside their ranges.
struct Places {
  explicit Places(int count) {
    std::mt19937 random(3);
    std::uniform_real_distribution<double> angle(0, pi);
    for (int i = 0; i < count; ++i) {
      lambdas.push_back(2 * angle(random) - pi);
      thetas.push_back(angle(random));
    }
  }

  std::vector<double> lambdas{0, 1, pi, -pi, pi, 7, -1e6, 1e308, 0.5, -0.5};
  std::vector<double> thetas{0, pi, 1, 2, pi, 1e-9, 4, -1e308, -0.01, -3};
};

}  // namespace

TEST_CASE("evaluate matches closed forms everywhere") {
  const Places at(500);
  for (const Grid& grid : {Grid(64), Grid(62, 74)}) {
    const auto real = evaluate(sample(grid, smooth), at.lambdas, at.thetas);
    const auto complex = evaluate(sample(grid, wave), at.lambdas, at.thetas);
    REQUIRE(real.size() == at.lambdas.size());
    double error = 0;
    for (std::size_t i = 0; i < real.size(); ++i) {
      const double sine = std::sin(at.thetas[i]), z = std::cos(at.thetas[i]);
      const double x = sine * std::cos(at.lambdas[i]), y = sine * std::sin(at.lambdas[i]);
      error = std::max(
          {error, std::abs(real[i] - smooth(x, y, z)), std::abs(complex[i] - wave(x, y, z))});
    }
    CHECK(error < 3e-14);
  }
}

TEST_CASE("evaluate sums the same series as a call, Nyquist modes included") {
  std::mt19937 random(4);
  std::uniform_real_distribution<double> uniform(-1, 1);
  const Places at(40);
  for (const Grid& grid : {Grid(8), Grid(10, 16), Grid(30, 18), Grid(16, 34)}) {
    const auto f =
        sample(grid, [&](double, double) { return Z{uniform(random), uniform(random)}; });
    const auto values = evaluate(f, at.lambdas, at.thetas);
    for (std::size_t i = 0; i < values.size(); ++i) {
      CHECK(std::abs(values[i] - f(at.lambdas[i], at.thetas[i])) < 1e-13);
    }
  }
}

TEST_CASE("evaluate takes no points, and refuses unmatched or infinite angles") {
  const Field<double> f;
  const std::vector<double> two{0, 1}, three{0, 1, 2}, bad{0, NAN};
  CHECK(evaluate(f, {}, {}).empty());
  CHECK_FAILS("2 longitudes and 3 colatitudes", evaluate(f, two, three));
  CHECK_FAILS("theta = nan for point 1", evaluate(f, two, bad));
  CHECK_FAILS("scale it down", evaluate(Field<double>(Grid(8), 1e308), two, two));
}

TEST_CASE("rotate turns a pattern anticlockwise: by psi about z, theta about x, then phi about z") {
  using namespace std;  // std::rotate does not get in the way
  const Grid grid(8);
  const auto x = sample(grid, [](double x, double, double) { return x; });
  const auto y = sample(grid, [](double, double y, double) { return y; });
  const auto z = sample(grid, [](double, double, double z) { return z; });
  CHECK(max_abs(rotate(x, pi / 2, 0, 0) - y) < 1e-14);
  CHECK(max_abs(rotate(y, 0, pi / 2, 0) - z) < 1e-14);
  CHECK(max_abs(rotate(x, 0, pi / 2, pi / 2) - z) < 1e-14);
  CHECK(max_abs(rotate(z, pi / 2, pi / 2, 0) - x) < 1e-14);
}

TEST_CASE("a rotated field is the function of the rotated coordinates") {
  const double phi = 0.4, theta = 1.1, psi = -2.3;
  const auto turn = [](double& a, double& b, double angle) {
    const Z turned = Z(a, b) * std::polar(1.0, angle);
    a = turned.real();
    b = turned.imag();
  };
  const Grid grid(50, 56);
  const auto expected = sample(grid, [&](double x, double y, double z) {
    turn(x, y, -phi);
    turn(y, z, -theta);
    turn(x, y, -psi);
    return wave(x, y, z);
  });
  const Warnings warnings;
  CHECK(distance(rotate(sample(grid, wave), phi, theta, psi), expected) < 1e-13);
  CHECK(max_abs(rotate(Field<double>(), phi, theta, psi)) == 0);
  CHECK(warnings.messages.empty());
}

TEST_CASE("a rotation and its inverse return a field that fills its grid") {
  const auto f = random_field(Grid(126), 0.1, 2);
  const Warnings warnings;
  const auto g = rotate(f, 0.3, 2.0, -1.2);
  CHECK(distance(f, g) > 1);
  CHECK(pole_error(g) < 1e-15);
  CHECK(distance(rotate(g, 1.2, -2.0, -0.3), f) < 1e-11);
  CHECK(warnings.messages.empty());
}

TEST_CASE("rotate warns only if the grid cannot hold the result") {
  const auto f = spherical_harmonic(Grid(8, 48), 20, 2);
  const Warnings warnings;
  CHECK(distance(rotate(f, pi / 4, 0, 0), spherical_harmonic(f.grid(), 20, -2)) < 1e-13);
  CHECK(std::abs(norm(rotate(resample(f, Grid(60)), 0, 1, 0)) - 1) < 1e-13);
  CHECK(warnings.messages.empty());
  CHECK(rotate(f, 0, 1, 0).grid() == f.grid());
  REQUIRE(warnings.messages.size() == 1);
  CHECK(contains(warnings.messages[0], "Grid(8, 48) cannot hold the rotated field"));
  CHECK(contains(warnings.messages[0], "to Grid(60)"));

  // A quarter of a wavelength turns the Nyquist cosine into a sine, which is zero on the grid.
  CHECK(max_abs(rotate(spherical_harmonic(Grid(16), 8, 8), pi / 16, 0, 0)) < 1e-13);
  CHECK(warnings.messages.size() == 2);
  CHECK_FAILS("theta = inf", rotate(f, 0, INFINITY, 0));
}
