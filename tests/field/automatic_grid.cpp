#include <cmath>
#include <memory>

#include "support/helpers.hpp"

using spin::Field;
using spin::Grid;
using spin::sample;

namespace {

// Checks the automatic grid's size, and the field against the function on an unrelated grid.
void check_resolved(const auto& function, int largest, double error) {
  const auto f = sample(function);
  const Grid other(2 * largest + 6, 2 * largest + 14);
  const auto expected = sample(other, function);
  CAPTURE(largest);
  CHECK(f.grid().n() <= largest);
  CHECK(f.grid().m() == f.grid().n());
  CHECK(distance(resample(f, other), expected) <= error * max_abs(expected));
  CHECK(resolution_error(f) <= error);
}

}  // namespace

TEST_CASE("polynomials get the smallest grids, at any scale") {
  check_resolved([](double, double) { return 0; }, 8, 0);
  check_resolved([](double, double, double) { return 1e-200; }, 8, 1e-15);
  check_resolved([](double x, double y, double) { return 1e200 * x * y; }, 8, 1e-15);
  const auto f = sample([](double x, double y, double z) {
    return 1 + x + y * y + x * x * y + std::pow(x, 4) + std::pow(y, 5) + std::pow(x * y * z, 2);
  });
  CHECK(f.grid() == Grid(16));
  CHECK(std::abs(integral(f) - 216 * pi / 35) < 1e-13);
}

TEST_CASE("an automatic grid stops at a function's own rounding") {
  check_resolved([](double x, double, double) { return std::cos(40 * x); }, 180, 5e-14);
  check_resolved([](double, double, double z) { return std::cos(40 * z); }, 180, 5e-14);
  check_resolved(
      [](double x, double y, double z) { return std::cos(std::cosh(5 * x * z) - 10 * y); }, 256,
      5e-14);
  check_resolved([](double x, double y, double) { return std::exp(Z(x, 3 * y)); }, 60, 1e-14);
  check_resolved([](double x, double, double) { return (x + 1000) - 1000; }, 8, 1e-12);
}

TEST_CASE("an automatic grid is not fooled by aliases") {
  const auto pattern = [](double size) {
    return [size](double lambda, double theta) {
      return 1 + size * std::pow(std::sin(theta), 2) * std::cos(32 * lambda);
    };
  };
  check_resolved(pattern(1), 72, 2e-14);
  check_resolved(pattern(1e-11), 72, 2e-14);
  check_resolved([](double, double theta) { return std::cos(64 * theta); }, 144, 1e-13);
}

TEST_CASE("an automatic grid finds a bump that falls between the points of coarse ones") {
  const auto bump = [](double x, double y, double z) {
    return 1 + std::exp(-2000 * (std::pow(x - 0.96, 2) + std::pow(y - 0.196, 2) +
                                 std::pow(z - std::sqrt(1 - 0.96 * 0.96 - 0.196 * 0.196), 2)));
  };
  REQUIRE(max_abs(sample(Grid(16), bump)) == 1);
  const auto f = sample(bump);
  const double z = std::sqrt(1 - 0.96 * 0.96 - 0.196 * 0.196);
  CHECK(std::abs(f(0.96, 0.196, z) - 2) < 1e-11);
  CHECK(f.grid().n() <= 1200);
}

TEST_CASE("an automatic grid takes mutable and move-only callables, and keeps to their ranges") {
  int outside = 0;
  const auto f =
      sample([&outside, calls = std::make_unique<int>()](double lambda, double theta) mutable {
        ++*calls;
        outside += std::abs(lambda) > pi || theta < 0 || theta > pi ? 1 : 0;
        return std::sin(theta) * std::cos(lambda);
      });
  CHECK(outside == 0);
  CHECK(std::abs(f(1, 0, 0) - 1) < 1e-15);
}

TEST_CASE("what no grid resolves is an error that names the cause") {
  CHECK_FAILS("wavenumbers up to 1536: on Grid(4096), its last coefficients",
              sample([](double, double, double z) { return std::abs(z); }));
  CHECK_FAILS("not single-valued at the north pole",
              sample([](double lambda, double) { return std::cos(32 * lambda); }));
  CHECK_FAILS("not single-valued at the south pole", sample([](double lambda, double theta) {
                return (1 - std::cos(theta)) * std::sin(2 * lambda);
              }));
  CHECK_FAILS("nan at lambda", sample([](double x, double, double) { return std::sqrt(x); }));
}
