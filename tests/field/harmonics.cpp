#include <cmath>
#include <random>
#include <spin/analysis/harmonics.hpp>

#include "field/functions.hpp"

using spin::Field;
using spin::Grid;
using spin::Harmonics;
using spin::sample;

namespace {

void for_each_harmonic(int degree, const auto& visit) {
  for (int l = 0; l <= degree; ++l) {
    for (int m = -l; m <= l; ++m) visit(l, m);
  }
}

template <class T>
Harmonics<T> random_harmonics(int degree, unsigned seed, double scale = 1) {
  std::mt19937 engine(seed);
  std::uniform_real_distribution<double> uniform(-1, 1);
  Harmonics<T> c(degree);
  for_each_harmonic(degree, [&](int l, int m) {
    c(l, m) = scale * uniform(engine);
    if constexpr (std::same_as<T, Z>) c(l, m) += Z(0, scale * uniform(engine));
  });
  return c;
}

// The largest, with zeros above the lower of the two degrees.
template <class T>
double difference(const Harmonics<T>& a, const Harmonics<T>& b) {
  double largest = 0;
  for_each_harmonic(std::max(a.degree(), b.degree()), [&](int l, int m) {
    largest = std::max(
        largest, std::abs((l > a.degree() ? T() : a(l, m)) - (l > b.degree() ? T() : b(l, m))));
  });
  return largest;
}

template <class T>
void check_round_trips(const Grid& grid, unsigned seed, double scale = 1) {
  CAPTURE(grid.n());
  CAPTURE(grid.m());
  CAPTURE(scale);
  const Warnings warnings;
  const auto c = random_harmonics<T>(std::min(grid.n(), grid.m()) / 2 - 1, seed, scale);
  const auto f = from_harmonics(grid, c);
  const auto found = harmonics(f);
  CHECK(found.degree() == c.degree());
  CHECK(difference(found, c) < 1e-11 * scale);
  CHECK(distance(from_harmonics(grid, found), f) < 1e-11 * max_abs(f));
  CHECK(warnings.messages.empty());
}

}  // namespace

TEST_CASE("the harmonics of polynomials have their closed forms") {
  const auto f = sample(
      Grid(8), [](double x, double y, double z) { return Z(1 + 2 * x + 3 * y + 4 * z, x * y); });
  Harmonics<Z> exact(3);
  const double linear = std::sqrt(4 * pi / 3);
  exact(0, 0) = std::sqrt(4 * pi);
  exact(1, 1) = -2 * linear;
  exact(1, -1) = -3 * linear;
  exact(1, 0) = 4 * linear;
  exact(2, -2) = Z(0, std::sqrt(4 * pi / 15));
  CHECK(difference(harmonics(f), exact) < 1e-14);
  CHECK(distance(from_harmonics(f.grid(), exact), f) < 1e-14);
}

TEST_CASE("a plane wave has the harmonics of Rayleigh's expansion") {
  // The coefficient in e^{ia·r} is 4π i^l j_l(|a|) Y(a/|a|). Here |a| = 3.
  const Grid grid(56);
  const auto c = harmonics(sample(
      grid, [](double x, double y, double z) { return std::polar(1.0, 2 * x - y + 2 * z); }));
  double bessel = std::sin(3.0) / 3, before = std::cos(3.0) / 3;
  for (int l = 0; l < 6; ++l) {
    for (int m = -l; m <= l; ++m) {
      const double harmonic = spherical_harmonic(grid, l, m)(2, -1, 2);
      CHECK(std::abs(c(l, m) - 4 * pi * std::pow(Z(0, 1), l) * bessel * harmonic) < 1e-13);
    }
    before = std::exchange(bessel, (2 * l + 1) * bessel / 3 - before);
  }
}

TEST_CASE("from_harmonics gives just the harmonics that spherical_harmonic does") {
  for (const Grid& grid : {Grid(8), Grid(10), Grid(16), Grid(8, 22), Grid(18, 12)}) {
    for_each_harmonic(12, [&](int l, int m) {
      CAPTURE(l);
      CAPTURE(m);
      Harmonics c(12);
      c(l, m) = 1;
      if (contains(error_of([&] { return spherical_harmonic(grid, l, m); }), "cannot hold")) {
        CHECK_FAILS("cannot hold", from_harmonics(grid, c));
        return;
      }
      const auto harmonic = spherical_harmonic(grid, l, m);
      CHECK(distance(from_harmonics(grid, c), harmonic) < 1e-14);
      const Warnings warnings;
      const auto found = harmonics(harmonic);
      CHECK(warnings.messages.size() == (l > found.degree() ? 1 : 0));
      CHECK(difference(found, l > found.degree() ? Harmonics() : c) < 1e-14);
    });
  }
}

TEST_CASE("harmonics and from_harmonics are inverses up to the last degree") {
  unsigned seed = 0;
  for (const Grid& grid : {Grid(96), Grid(8), Grid(34), Grid(96, 38), Grid(30, 128)}) {
    check_round_trips<double>(grid, ++seed);
    check_round_trips<Z>(grid, ++seed);
  }
  for (const double scale : {1e-308, 1e-300, 1e-170, 1e170, 1e306})
    check_round_trips<Z>(Grid(24), ++seed, scale);
}

TEST_CASE("harmonics and from_harmonics are inverses at n = 1024 [slow]") {
  check_round_trips<double>(Grid(1024), 1);
  check_round_trips<Z>(Grid(1024), 2);
}

TEST_CASE("only the zonal harmonics reach the poles") {
  const Grid grid(40, 64);
  const auto c = random_harmonics<double>(19, 3);
  double north = 0, south = 0;
  for (int l = 0; l <= c.degree(); ++l) {
    const double term = c(l, 0) * std::sqrt((2 * l + 1) / (4 * pi));
    north += term;
    south += l % 2 == 0 ? term : -term;
  }
  const auto f = from_harmonics(grid, c);
  CHECK(std::abs(f.values().front() - north) < 1e-13);
  CHECK(std::abs(f.values().back() - south) < 1e-13);
  CHECK(pole_error(f) < 1e-14);
}

TEST_CASE("the squares of the harmonics add up to the power spectrum") {
  const auto f = sample(Grid(64), wave);
  const auto c = harmonics(f);
  auto power = power_spectrum(f);
  for_each_harmonic(c.degree(), [&](int l, int m) { power[l] -= std::norm(c(l, m)); });
  for (const double rest : power) CHECK(std::abs(rest) < 1e-13);
}

TEST_CASE("harmonics warns of what lies above its last degree, and its advice works") {
  const Grid grid(16, 64);
  const Warnings warnings;
  CHECK(difference(harmonics(Field<double>(grid)), Harmonics()) == 0);
  CHECK(warnings.messages.empty());

  const auto f = spherical_harmonic(grid, 2, 1) + 1e-9 * spherical_harmonic(grid, 30, -3);
  CHECK(std::abs(harmonics(f)(2, 1) - 1) < 1e-14);
  REQUIRE(warnings.messages.size() == 1);
  CHECK(contains(warnings.messages[0], "1e-09 of the norm, which lies above degree 7"));
  CHECK(contains(warnings.messages[0], "to Grid(72)"));

  const auto all = harmonics(resample(f, Grid(72)));
  CHECK(warnings.messages.size() == 1);
  CHECK(std::abs(all(30, -3) - 1e-9) < 1e-14);
  CHECK(distance(from_harmonics(grid, all), f) < 1e-14);
}

TEST_CASE("from_harmonics leaves out rounding, and refuses to leave out more") {
  for (const double scale : {1e-290, 1.0, 1e290}) {
    auto c = harmonics(scale * random_field(Grid(96), 1, 4));
    const Grid coarse(16);
    CHECK(distance(from_harmonics(coarse, c), scale * random_field(coarse, 1, 4)) < 1e-13 * scale);
    c(20, -5) = 1e-8 * scale;
    CHECK_FAILS("Grid(16) cannot hold, the largest being c(20, -5)", from_harmonics(coarse, c));
    CHECK_FAILS("use Grid(42) or finer", from_harmonics(coarse, c));
  }
}

TEST_CASE("harmonics refuse bad indices, sizes and values") {
  Harmonics<Z> c(3);
  CHECK(c.degree() == 3);
  CHECK(std::as_const(c)(3, -3) == 0.0);
  CHECK_FAILS("no c(4, 0); give a degree l from 0 to 3", c(4, 0));
  CHECK_FAILS("no c(-1, 0)", std::as_const(c)(-1, 0));
  CHECK_FAILS("no c(2, -3); give an order m from -2 to 2", c(2, -3));
  CHECK_FAILS("no c(2, 3)", c(2, 3));
  CHECK_FAILS("the degree -1", Harmonics(-1));
  CHECK_FAILS("the degree 10000000000", Harmonics(10'000'000'000));
  CHECK_FAILS("of memory", Harmonics<Z>(500'000));

  c(2, 1) = Z(0, INFINITY);
  CHECK_FAILS("c(2, 1) = infi; the coefficients must all be finite", from_harmonics(Grid(8), c));
  c(2, 1) = 0;
  for (int l = 0; l <= 3; ++l) c(l, 0) = 1.7e308;
  CHECK_FAILS("the sum of the harmonics is inf", from_harmonics(Grid(8), c));
  CHECK_FAILS("c(0, 0) of a field of size 1e+308", harmonics(Field<double>(Grid(8), 1e308)));
}
