#include <cmath>
#include <numeric>
#include <spin/analysis/harmonics.hpp>

#include "support/helpers.hpp"

using spin::Field;
using spin::Grid;
using spin::sample;

namespace {

double sum(const std::vector<double>& power, std::size_t first = 0) {
  return std::accumulate(power.begin() + static_cast<long>(first), power.end(), 0.0);
}

}  // namespace

TEST_CASE("the spectrum of a sum of harmonics holds the squares of their weights") {
  for (const Grid& grid : {Grid(32), Grid(32, 38), Grid(46, 32)}) {
    const auto harmonic = [&](int l, int m) { return spherical_harmonic(grid, l, m); };
    const auto f = 2 * harmonic(0, 0) + Z(3, 4) * harmonic(5, -3) + harmonic(5, 4) +
                   Z(0, 2) * harmonic(16, 0) - 3 * harmonic(16, 16);
    const auto power = power_spectrum(f);
    REQUIRE(power.size() == std::ceil(std::hypot(grid.n(), grid.m()) / 2) + 1);
    for (std::size_t l = 0; l < power.size(); ++l) {
      CAPTURE(l);
      CHECK(std::abs(power[l] - (l == 0 ? 4 : l == 5 ? 26 : l == 16 ? 13 : 0)) < 1e-12);
    }
  }
}

TEST_CASE("a plane wave has the spectrum of Rayleigh's expansion") {
  // The power of e^{ia·r} in degree l is 4π(2l + 1) j_l(|a|)². Here |a| = 3.
  const auto power = power_spectrum(sample(
      Grid(48), [](double x, double y, double z) { return std::polar(1.0, 2 * x - y + 2 * z); }));
  double bessel = std::sin(3.0) / 3, before = std::cos(3.0) / 3;
  for (int l = 0; l < 7; ++l) {
    CHECK(std::abs(power[l] - 4 * pi * (2 * l + 1) * bessel * bessel) < 1e-13);
    before = std::exchange(bessel, (2 * l + 1) * bessel / 3 - before);
  }
  CHECK(std::abs(sum(power) - 4 * pi) < 1e-13);
}

TEST_CASE("a random field has power up to its degree and none above") {
  const auto f = random_field(Grid(128), 2 * pi / 61, 1);
  const auto power = power_spectrum(f);
  CHECK(std::abs(sum(power) / std::pow(norm(f), 2) - 1) < 1e-13);
  CHECK(std::abs(power[61] / (4 * pi * 123 / (62 * 62)) - 1) < 0.5);
  CHECK(sum(power, 62) < 1e-25);
}

TEST_CASE("the spectrum includes degrees above both Nyquist wavenumbers") {
  const auto packet = sample(Grid(256), [](double lambda, double theta) {
    return std::pow(std::sin(theta), 40) * std::cos(80 * theta) * std::cos(110 * lambda);
  });
  const Warnings warnings;
  const auto power = power_spectrum(packet);
  CHECK(sum(power, 129) > sum(power) / 2);
  CHECK(std::abs(sum(power) / std::pow(norm(packet), 2) - 1) < 1e-8);
  CHECK(warnings.messages.empty());
}

TEST_CASE("power_spectrum warns of power that it leaves out, and refuses to overflow") {
  const Warnings warnings;
  CHECK(sum(power_spectrum(Field<double>())) == 0);
  CHECK(warnings.messages.empty());
  const auto torn = sample(Grid(16), [](double lambda, double) { return std::cos(6 * lambda); });
  CHECK(sum(power_spectrum(torn)) < 2 * pi);
  REQUIRE(warnings.messages.size() == 1);
  CHECK(contains(warnings.messages[0], "above degree 12"));
  CHECK_FAILS("size 1e+200 would overflow", power_spectrum(Field<double>(Grid(8), 1e200)));
}
