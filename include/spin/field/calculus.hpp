// Integrals, norms, the Laplacian and its inverses, and changes of grid.
#pragma once

#include <spin/field/field.hpp>

namespace spin {

/// ∫ f over the unit sphere.
template <Scalar T>
[[nodiscard]] T integral(const Field<T>& f);

/// ∫ f / 4π
template <Scalar T>
[[nodiscard]] T mean(const Field<T>& f);

/// √∫|f|², exact for the Fourier series of f.
template <Scalar T>
[[nodiscard]] double norm(const Field<T>& f);

/// The largest |f| on the grid.
template <Scalar T>
[[nodiscard]] double max_abs(const Field<T>& f);

/// The paper's P: the largest coefficient of e^{ikλ}, k ≠ 0, at either pole, where f has one value.
template <Scalar T>
[[nodiscard]] double pole_error(const Field<T>& f);

/// The largest coefficient in the top tenth of the wavenumbers, in either direction, over the
/// largest of all. Near 1e-16, the grid resolves f to rounding.
template <Scalar T>
[[nodiscard]] double resolution_error(const Field<T>& f);

template <Scalar T>
[[nodiscard]] Field<T> lap(const Field<T>& f);

/// The u of zero mean with Δu = f - mean(f).
template <Scalar T>
[[nodiscard]] Field<T> inv_lap(const Field<T>& f);

/// As `inv_lap`, but warns if the mean of f is more than rounding.
template <Scalar T>
[[nodiscard]] Field<T> poisson(const Field<T>& f);

/// The u with Δu + cu = f. It is an error for c to be within a relative 1e-8 of any l(l+1).
template <Scalar T>
[[nodiscard]] Field<T> helmholtz(const Field<T>& f, double c);
[[nodiscard]] Field<std::complex<double>> helmholtz(const Field<std::complex<double>>& f,
                                                    std::complex<double> c);

/// f on another grid: its Fourier series, padded with zeros or cut short.
template <Scalar T>
[[nodiscard]] Field<T> resample(const Field<T>& f, const Grid& grid);

}  // namespace spin
