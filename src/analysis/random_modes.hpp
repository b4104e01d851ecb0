// Gaussian weights for the harmonics, each a hash of the seed and the harmonic.
#pragma once

#include <cstdint>
#include <span>

#include "analysis/legendre.hpp"
#include "field/geometry.hpp"
#include "spectral/transform.hpp"

namespace spin::detail {

/// 2π/wavelength. Fails, naming the `caller`, unless the grid holds it.
size_t checked_degree(const Grid& grid, double wavelength, const char* caller);

/// The seed of one of a sequence of fields.
std::uint64_t seed_at(std::uint64_t seed, long long index);

/// One panel of `random_field`, with the part of degree l times factors[l]. They end at its highest
/// degree.
void random_modes(Transform& transform, Task task, std::span<const Rings> rings, std::uint64_t seed,
                  std::span<const double> factors, double* panel);

}  // namespace spin::detail
