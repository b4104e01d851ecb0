#include <climits>
#include <cmath>
#include <spin/analysis/harmonics.hpp>

#include "support/helpers.hpp"

using spin::Grid;
using spin::sample;

TEST_CASE("low harmonics match their closed forms, signs included") {
  for (const Grid& grid : {Grid(8), Grid(14, 10), Grid(10, 36)}) {
    const auto check = [&](int l, int m, double factor, double (*shape)(double, double, double)) {
      CAPTURE(l);
      CAPTURE(m);
      CHECK(distance(spherical_harmonic(grid, l, m), factor / std::sqrt(pi) * sample(grid, shape)) <
            2e-15);
    };
    check(0, 0, 0.5, [](double, double, double) { return 1.0; });
    check(1, 0, std::sqrt(0.75), [](double, double, double z) { return z; });
    check(1, 1, -std::sqrt(0.75), [](double x, double, double) { return x; });
    check(1, -1, -std::sqrt(0.75), [](double, double y, double) { return y; });
    check(2, -2, std::sqrt(3.75), [](double x, double y, double) { return x * y; });
    check(3, 2, std::sqrt(105.0) / 4,
          [](double x, double y, double z) { return (x * x - y * y) * z; });
    check(3, 3, -std::sqrt(35.0 / 32),
          [](double x, double y, double) { return x * (x * x - 3 * y * y); });
  }
}

TEST_CASE("harmonics are orthogonal eigenfunctions of the Laplacian") {
  const Grid grid(96, 90);
  const auto f = spherical_harmonic(grid, 21, -8);
  CHECK(distance(lap(f), -21 * 22 * f) < 1e-10);
  CHECK(std::abs(integral(f * spherical_harmonic(grid, 19, -8))) < 1e-14);
  CHECK(std::abs(integral(f * spherical_harmonic(grid, 21, 8))) < 1e-14);
}

TEST_CASE("harmonics of high degree have unit norm, and vanish at both poles") {
  // For (2000, 700), sin^700 θ underflows on rows where the harmonic is of order 1.
  for (const auto& [l, m] : {std::pair(86, 86), {360, 151}, {360, -151}, {2000, 700}}) {
    const Grid grid(2 * std::abs(m) + 2, 2 * l + 2);
    const auto f = spherical_harmonic(grid, l, m);
    CAPTURE(grid.m());
    CHECK(std::abs(norm(f) - 1) < 1e-12);
    CHECK(f.values().front() == 0);
    CHECK(f.values().back() == 0);
  }
}

TEST_CASE("zonal harmonics of high degree keep their accuracy at both poles") {
  const auto f = spherical_harmonic(Grid(8, 4004), 2001, 0);
  const double peak = std::sqrt(4003 / (4 * pi));
  CHECK(std::abs(f.values().front() / peak - 1) < 1e-13);
  CHECK(std::abs(f.values().back() / peak + 1) < 1e-13);
  CHECK(std::abs(norm(f) - 1) < 1e-12);
}

TEST_CASE("a harmonic may sit on the Nyquist modes") {
  const auto f = spherical_harmonic(Grid(128), 64, 64);
  CHECK(std::abs(norm(f) - 1) < 1e-13);
  CHECK(distance(resample(f, Grid(160)), spherical_harmonic(Grid(160), 64, 64)) < 1e-13);
}

TEST_CASE("spherical_harmonic refuses what is no harmonic, or is too fine for the grid") {
  const Grid grid(128);
  CHECK_FAILS("l = -1, m = 0; give a degree", spherical_harmonic(grid, -1, 0));
  CHECK_FAILS("m from -3 to 3", spherical_harmonic(grid, 3, 4));
  CHECK_FAILS("m from -3 to 3", spherical_harmonic(grid, 3, LLONG_MIN));
  CHECK_FAILS("too fine for any grid", spherical_harmonic(grid, LLONG_MAX, 0));
  CHECK_FAILS("Grid(128) cannot hold; use Grid(8, 130)", spherical_harmonic(grid, 65, 0));
  CHECK_FAILS("use Grid(130, 128)", spherical_harmonic(grid, 64, -64));
  CHECK_FAILS("use Grid(126, 130)", spherical_harmonic(grid, 64, 63));
}
