// The squares of the (L + 1)² harmonics up to degree L add up to (L + 1)²/4π at every point, so
// weights of variance 4π/(L + 1)² give variance 1. A weight depends only on the seed, l and m:
// each rank draws those of its own wavenumbers, one order at a time.
#include <cmath>
#include <spin/analysis/harmonics.hpp>

#include "analysis/projection.hpp"
#include "analysis/random_modes.hpp"
#include "analysis/sizes.hpp"
#include "field/values.hpp"
#include "support/message.hpp"

namespace spin {
namespace {

using namespace detail;
using Z = std::complex<double>;

// One step of the SplitMix64 generator, used as a hash.
constexpr std::uint64_t mix(std::uint64_t x) {
  x += 0x9e3779b97f4a7c15U;
  x = (x ^ (x >> 30U)) * 0xbf58476d1ce4e5b9U;
  x = (x ^ (x >> 27U)) * 0x94d049bb133111ebU;
  return x ^ (x >> 31U);
}

// In (0, 1].
double uniform(std::uint64_t bits) { return static_cast<double>((bits >> 11U) + 1) * 0x1p-53; }

// Two independent standard normal numbers, by Box and Muller's method.
Z normal_pair(RandomBits bits) {
  return std::polar(std::sqrt(-2 * std::log(uniform(bits[0]))), 2 * pi * uniform(bits[1]));
}

// The coefficients of P e^{ik(λ+π)} for l = k..L. The pair (a, b) weighs the harmonics (l, ±k).
std::vector<Z> draw_order(BitsOfHarmonic bits, size_t k, std::span<const double> factors) {
  const size_t highest = factors.size() - 1;
  const double deviation = std::sqrt(4 * pi) / static_cast<double>(highest + 1);
  const double factor = (k % 2 == 0 ? deviation : -deviation) / std::numbers::sqrt2;
  std::vector<Z> weights;
  for (size_t l = k; l <= highest; ++l) {
    const Z pair = factors[l] != 0 ? factors[l] * normal_pair(bits(l, k)) : 0;
    weights.push_back(k == 0 ? deviation * pair.real() : factor * std::conj(pair));
  }
  return weights;
}

}  // namespace

size_t detail::checked_degree(const Grid& grid, double wavelength, const char* caller) {
  const std::string call = text(caller, " was given the wavelength ", wavelength);
  if (!(wavelength > 0 && std::isfinite(wavelength))) fail(call, "; give a finite, positive one");
  // A wavelength of 2π/L includes degree L, however it was rounded.
  const double degree = std::floor(2 * pi / wavelength * (1 + 1e-14));
  if (degree >= highest_wavenumber) {
    fail(call, ", which is too fine for any grid; give one above ",
         rounded(2 * pi / highest_wavenumber, 3));
  }
  const int needed = 2 * static_cast<int>(degree) + 2, size = std::min(grid.n(), grid.m());
  if (size < needed) {
    fail(call, ", whose degrees up to ", degree, " are too fine for ", grid_text(grid), "; use ",
         grid_option(needed), " or finer, or a wavelength above ", rounded(4 * pi / size, 6));
  }
  return static_cast<size_t>(degree);
}

RandomBits detail::hashed_bits(std::uint64_t seed, std::uint64_t l, std::uint64_t m) {
  const std::uint64_t key = mix(mix(mix(seed) ^ l) ^ m);
  return {key, mix(key)};
}

std::uint64_t detail::seed_at(std::uint64_t seed, long long index) {
  return mix(~mix(seed) ^ mix(static_cast<std::uint64_t>(index)));
}

void detail::random_modes(Transform& transform, Task task, std::span<const Rings> rings,
                          BitsOfHarmonic bits, std::span<const double> factors, double* panel) {
  std::fill_n(panel, transform.layout().panel_size, 0.0);
  if (task.panel * lanes >= factors.size()) return;
  for (size_t lane = 0, k = task.panel * lanes; lane < lanes && k < factors.size(); ++lane, ++k)
    sum_order(transform.layout(), rings, k, draw_order(bits, k, factors), panel + 2 * lane);
  transform.forward(task, panel, panel);
}

Field<double> random_field(const Grid& grid, double wavelength, std::uint64_t seed) {
  const std::vector<double> factors(checked_degree(grid, wavelength, "random_field") + 1, 1.0);
  Spectrum spectrum(grid, 1);
  const std::vector<Rings> rings = northern_rings(spectrum.layout().m);
  const auto bits = [&](std::uint64_t l, std::uint64_t m) { return hashed_bits(seed, l, m); };
  spectrum.for_each([&](Task task, size_t, double* panel) {
    random_modes(spectrum.transform, task, rings, bits, factors, panel);
  });
  return Field<double>(spectrum.to_values("the random field"));
}

}  // namespace spin
