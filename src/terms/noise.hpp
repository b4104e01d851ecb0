// The random numbers of `noise`.
#pragma once

#include "analysis/random_modes.hpp"
#include "dsl/computation.hpp"

namespace spin::detail {

/// Within a step, noise is its increment over that step, divided by dt.
struct NoiseStep {
  long long index = 0;  ///< the step begins at about index × dt
  double dt = 1;

  /// A checkpoint of version 2 that lies within a step holds only the state at that step's start.
  /// So the step is taken again, with the numbers that it had then.
  bool is_of_version_2 = false;

  bool operator==(const NoiseStep&) const = default;
};

/// They are independent for any two seeds, lengths of step, steps or harmonics.
RandomBits noise_bits(const Term::Noise& noise, NoiseStep step, std::uint64_t l, std::uint64_t m);

/// The factor of each degree that a noise has.
std::vector<double> noise_spectrum(const Computation& problem, const Term& noise, const Grid& grid);

}  // namespace spin::detail
