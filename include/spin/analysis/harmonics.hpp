// Spherical harmonics, and the fields and measures that are defined by them.
#pragma once

#include <cstdint>
#include <spin/field/vector_field.hpp>
#include <vector>

namespace spin {
namespace detail {

/// (degree + 1)². Fails unless there is memory for so many numbers of these parts.
std::size_t harmonic_count(long long degree, std::size_t parts);

/// The last degree among `count` harmonics, and the place of (l, m), which must be one of them.
int harmonic_degree(std::size_t count);
std::size_t harmonic_index(std::size_t count, long long l, long long m);

}  // namespace detail

/// The real harmonic of degree l and order m, with unit norm and the Condon-Shortley phase. It
/// varies as cos mλ for m ≥ 0, and as sin |m|λ for m < 0. The grid must hold it exactly.
[[nodiscard]] Field<double> spherical_harmonic(const Grid& grid, long long l, long long m);

/// The coefficients of Σ c(l, m) spherical_harmonic(grid, l, m). A complex field has complex
/// coefficients of the same real harmonics.
template <Scalar T = double>
class Harmonics {
 public:
  /// Zero, of degree 0: a placeholder to assign to.
  Harmonics() : Harmonics(0) {}

  /// Zeros, up to this degree.
  explicit Harmonics(long long degree)
      : values_(detail::harmonic_count(degree, detail::parts_of<T>)) {}

  [[nodiscard]] int degree() const { return detail::harmonic_degree(values_.size()); }

  /// It is an error unless |m| ≤ l ≤ degree().
  [[nodiscard]] T& operator()(long long l, long long m) {
    return values_[detail::harmonic_index(values_.size(), l, m)];
  }
  [[nodiscard]] const T& operator()(long long l, long long m) const {
    return values_[detail::harmonic_index(values_.size(), l, m)];
  }

 private:
  std::vector<T> values_;  // (l, m) is at l(l + 1) + m
};

/// c(l, m) = ∫ f spherical_harmonic(grid, l, m), exact for the series, up to degree min(n, m)/2 -
/// 1: the last whose harmonics the grid all holds. Warns if more than 1e-10 of norm(f) lies above
/// it.
template <Scalar T>
[[nodiscard]] Harmonics<T> harmonics(const Field<T>& f);

/// Σ c(l, m) spherical_harmonic(grid, l, m), for c of any degree. It is an error if more than 1e-10
/// of the norm is in harmonics that the grid cannot hold.
template <Scalar T>
[[nodiscard]] Field<T> from_harmonics(const Grid& grid, const Harmonics<T>& c);

/// Isotropic Gaussian noise, of mean 0 and variance 1 at each point: every harmonic of degree up
/// to L = 2π/wavelength, with independent weights of one variance. A seed gives the same function
/// on every grid with n, m ≥ 2L + 2, and a coarser grid is an error.
[[nodiscard]] Field<double> random_field(const Grid& grid, double wavelength, std::uint64_t seed);

/// Element l is ∫|f_l|², where f_l is the part of f of degree l. The degrees run up to
/// √(n² + m²)/2, the highest that the grid can resolve, and the elements add up to norm(f)².
/// Warns if f is so rough that more than 1e-8 of that sum lies in higher degrees.
template <Scalar T>
[[nodiscard]] std::vector<double> power_spectrum(const Field<T>& f);

/// The same for V = grad(χ) + perp(grad(ψ)), whose part of degree l is made from those of χ and ψ.
/// Element 0 is zero.
[[nodiscard]] std::vector<double> power_spectrum(const VectorField& field);

}  // namespace spin
