// Spherical harmonics, and the fields and measures that are defined by them.
#pragma once

#include <cstdint>
#include <spin/field/field.hpp>
#include <vector>

namespace spin {

/// The real harmonic of degree l and order m, with unit norm and the Condon-Shortley phase. It
/// varies as cos mλ for m ≥ 0, and as sin |m|λ for m < 0. The grid must hold it exactly.
[[nodiscard]] Field<double> spherical_harmonic(const Grid& grid, long long l, long long m);

/// Isotropic Gaussian noise, of mean 0 and variance 1 at each point: every harmonic of degree up
/// to L = 2π/wavelength, with independent weights of one variance. A seed gives the same function
/// on every grid with n, m ≥ 2L + 2, and a coarser grid is an error.
[[nodiscard]] Field<double> random_field(const Grid& grid, double wavelength, std::uint64_t seed);

/// Element l is ∫|f_l|², where f_l is the part of f of degree l. The degrees run up to
/// √(n² + m²)/2, the highest that the grid can resolve, and the elements add up to norm(f)².
/// Warns if f is so rough that more than 1e-8 of that sum lies in higher degrees.
template <Scalar T>
[[nodiscard]] std::vector<double> power_spectrum(const Field<T>& f);

}  // namespace spin
