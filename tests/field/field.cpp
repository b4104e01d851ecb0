#include <cmath>
#include <random>

#include "field/functions.hpp"

using spin::Field;
using spin::Grid;
using spin::sample;

namespace {

// Both residues of m modulo 4, odd and even n/2, and full and partial last panels.
const std::pair<int, int> shapes[] = {{64, 64}, {62, 66}, {50, 72}, {78, 54}, {96, 50}};

}  // namespace

TEST_CASE("a grid refuses odd, tiny and unaffordable sizes") {
  CHECK_FAILS("n = 33 is odd; use 34", Grid(33));
  CHECK_FAILS("m = 6 is too small", Grid(16, 6));
  CHECK_FAILS("n = -8 is too small", Grid(-8));
  CHECK_FAILS("is too large", Grid(1LL << 40));
  CHECK_FAILS("4 TB of memory", Grid(1000000));
}

TEST_CASE("a grid runs from -pi eastwards and from pole to pole") {
  const Grid grid(12, 10);
  CHECK(grid.rows() == 6);
  CHECK(grid.lambdas().size() == 12);
  CHECK(grid.lambdas()[0] == -pi);
  CHECK(grid.lambdas()[6] == 0);
  CHECK(grid.thetas().front() == 0);
  CHECK(grid.thetas().back() == pi);
  CHECK(grid == Grid(12, 10));
  CHECK(grid != Grid(12));
}

TEST_CASE("point values are spectrally accurate, on grids of every shape") {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> angle(0, pi);
  for (const auto& [n, m] : shapes) {
    const auto f = sample(Grid(n, m), smooth);
    const auto g = sample(Grid(n, m), wave);
    for (int i = 0; i < 10; ++i) {
      const double lambda = 2 * angle(random) - pi, theta = i == 0 ? 0 : angle(random);
      const double x = std::cos(lambda) * std::sin(theta), y = std::sin(lambda) * std::sin(theta);
      CHECK(std::abs(f(lambda, theta) - smooth(x, y, std::cos(theta))) < 1e-12);
      CHECK(std::abs(g(3 * x, 3 * y, 3 * std::cos(theta)) - wave(x, y, std::cos(theta))) < 1e-12);
    }
  }
  CHECK_FAILS("has no direction", Field<double>()(0, 0, 0));
  CHECK_FAILS("finite angles", Field<double>()(NAN, 0));
}

TEST_CASE("the series passes through any grid values, Nyquist modes included") {
  std::mt19937 random(2);
  std::normal_distribution<double> normal;
  for (const int n : {8, 10, 16, 18}) {
    const Grid grid(n, n + 2);
    const auto f = sample(grid, [&](double, double theta) {
      return theta == 0 || theta == pi ? Z(1, 2) : Z(normal(random), normal(random));
    });
    for (int i = 0; i < grid.rows() * n; ++i) {
      CHECK(std::abs(f(grid.lambdas()[i % n], grid.thetas()[i / n]) - f.values()[i]) < 1e-13);
    }
    CHECK(distance(Field<Z>::from_coefficients(grid, f.coefficients()), f) < 1e-14);
    const auto fine = resample(f, Grid(40, 30));
    CHECK(std::abs(fine(0.3, 1.1) - f(0.3, 1.1)) < 1e-13);
    CHECK(distance(resample(fine, grid), f) < 1e-14);
    CHECK(norm(fine) == doctest::Approx(norm(f)).epsilon(1e-14));
  }
}

TEST_CASE("coefficients are those of the documented series") {
  // x + 2z = (e^{iθ} - e^{-iθ})(e^{iλ} + e^{-iλ})/4i + e^{iθ} + e^{-iθ}
  const Grid grid(8);
  const auto f = sample(grid, [](double x, double, double z) { return x + 2 * z; });
  std::vector<Z> expected(5 * 8);
  expected[8 + 4] = 1;
  expected[8 + 3] = expected[8 + 5] = Z(0, -0.25);
  for (std::size_t i = 0; i < expected.size(); ++i) {
    CHECK(std::abs(f.coefficients()[i] - expected[i]) < 1e-15);
  }
  CHECK(distance(Field<double>::from_coefficients(grid, expected), f) < 1e-15);

  expected[8 + 3] = 0;
  CHECK_FAILS("not those of a real function", Field<double>::from_coefficients(grid, expected));
  expected[5] = 1;
  CHECK_FAILS("odd k have no j = 0", Field<Z>::from_coefficients(grid, expected));
  CHECK_FAILS("5 rows of 10", Field<Z>::from_coefficients(Grid(10, 8), expected));
}

TEST_CASE("a callable of angles is called only inside their ranges") {
  int outside = 0;
  const auto f = sample(Grid(26, 22), [&](double lambda, double theta) {
    outside += std::abs(lambda) > pi || theta < 0 || theta > pi ? 1 : 0;
    return 1;
  });
  CHECK(outside == 0);
  CHECK(mean(f) == doctest::Approx(1));
}

TEST_CASE("arithmetic mixes real fields, complex fields and numbers") {
  const Grid grid(16);
  const auto f = sample(grid, smooth);
  const auto g = sample(grid, wave);
  auto h = (2 * f - g / 4) * g + Z(0, 1) / (f * f + 1);
  h -= -f;
  CHECK(distance(h, sample(grid, [](double x, double y, double z) {
                   const double a = smooth(x, y, z);
                   const Z b = wave(x, y, z);
                   return (2 * a - b / 4.0) * b + Z(0, 1) / (a * a + 1) + a;
                 })) < 1e-14);
  CHECK(same_bits(Field<double>(grid, f.values()), f));
}

TEST_CASE("fields refuse other grids and values that are not finite") {
  const Field<double> one(Grid(8), 1);
  CHECK_FAILS("different grids, Grid(8) and Grid(8, 10)", one + Field<double>(Grid(8, 10)));
  CHECK_FAILS("the quotient is inf", one / 0);
  CHECK_FAILS("is nan at lambda = -3.14159, theta = 0",
              sample(Grid(8), [](double, double theta) { return std::sin(theta) / theta; }));
  CHECK_FAILS("was given 40 values", Field<double>(Grid(10), one.values()));
}

TEST_CASE("integrals and norms match closed forms") {
  const auto polynomial = [](double x, double y, double z) {
    return 1 + x + y * y + x * x * y + std::pow(x, 4) + std::pow(y, 5) + std::pow(x * y * z, 2);
  };
  for (const auto& [n, m] : shapes) {
    CHECK(std::abs(integral(sample(Grid(n, m), polynomial)) - 216 * pi / 35) < 1e-13);
    // |wave|² = e^{0.6z}
    CHECK(std::abs(norm(sample(Grid(n, m), wave)) - std::sqrt(4 * pi * std::sinh(0.6) / 0.6)) <
          1e-13);
  }
  const Field<Z> constant(Grid(8), Z(3e-200, 4e-200));
  CHECK(norm(constant) * 1e200 == doctest::Approx(5 * std::sqrt(4 * pi)));
  CHECK(max_abs(constant) * 1e200 == doctest::Approx(5));
  CHECK(std::abs(mean(constant) * 1e200 - Z(3, 4)) < 1e-14);
  CHECK(norm(Field<double>()) == 0);
}

TEST_CASE("pole and resolution errors see what they should") {
  const Grid grid(64);
  CHECK(pole_error(sample(grid, smooth)) < 1e-15);
  const auto torn = sample(grid, [](double lambda, double) { return 0.2 * std::cos(2 * lambda); });
  CHECK(pole_error(torn) == doctest::Approx(0.1));
  CHECK(resolution_error(sample(grid, smooth)) < 1e-15);
  CHECK(resolution_error(Field<double>(grid)) == 0);
  CHECK(resolution_error(sample(grid, [](double, double, double z) { return std::cos(40 * z); })) >
        0.1);
  CHECK(resolution_error(sample(Grid(8, 64), smooth)) > 1e-3);
}
