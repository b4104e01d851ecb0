#include "terms/noise.hpp"

#include <Random123/philox.h>

#include <bit>

namespace spin::detail {

// Philox (Salmon, Moraes, Dror and Shaw, 2011) is a function of a counter and a key, so any thread
// or rank can draw any harmonic of any step.
RandomBits noise_bits(const Term::Noise& noise, NoiseStep step, std::uint64_t l, std::uint64_t m) {
  const std::uint64_t seed = noise.seed;
  if (noise.mirror) step.index = *noise.mirror - step.index;
  if (step.is_of_version_2) return hashed_bits(seed_at(seed, step.index), l, m);
  const auto index = static_cast<std::uint64_t>(step.index);
  const auto bits =
      r123::Philox4x64()({{index, l, m, 0}}, {{seed, std::bit_cast<std::uint64_t>(step.dt)}});
  return {bits[0], bits[1]};
}

std::vector<double> noise_spectrum(const Computation& problem, const Term& noise,
                                   const Grid& grid) {
  std::vector<double> spectrum =
      problem.functions->table(noise.get<Term::Noise>().factors).values();
  spectrum.resize(checked_degree(grid, noise.get<Term::Noise>().wavelength, "noise") + 1);
  return spectrum;
}

}  // namespace spin::detail
