// Derivatives and truncation, on one part of one panel.
#pragma once

#include <array>
#include <span>

#include "spectral/shifted.hpp"

namespace spin::detail {

/// These take one part of the first panel.
double mean_of(const Layout& layout, const double* first_panel);
void set_mean(const Layout& layout, double* first_panel, double mean);

/// Δ = T⁻¹ TL.
class Laplacian {
 public:
  explicit Laplacian(const Transform& transform)
      : layout_(&transform.layout()), t_(transform, 1, 0) {}

  /// `out` is not `modes`.
  void apply(size_t panel, const double* modes, double* out) const;

  /// From sin²θ times a divergence to the divergence, whose mean is zero.
  void divide(size_t panel, double* modes) const;

 private:
  const Layout* layout_;
  ShiftedSolve t_;
};

/// Δ⁻¹, which ignores the mean and gives zero mean.
class InverseLaplacian {
 public:
  explicit InverseLaplacian(const Transform& transform)
      : layout_(&transform.layout()), tl_(transform, 0, 1) {}

  void apply(size_t panel, const double* modes, double* out) const;

 private:
  const Layout* layout_;
  ShiftedSolve tl_;
};

/// One part of a panel, as modes of a `fine` layout that has the same n and a larger m.
void pad_in_theta(const Layout& layout, const double* modes, const Layout& fine, double* out);

/// Those of a panel's lanes, as factors of a first derivative: the Nyquist mode has none.
std::array<double, lanes> wavenumbers(const Layout& layout, size_t panel);

/// `out` is not `modes`.
void differentiate_in_lambda(const Layout& layout, size_t panel, const double* modes, double* out);

/// For each row, the wavenumbers that its length can hold. Beyond the `wide` margin, no harmonic
/// that the grid resolves has more than rounding.
enum class Margin { narrow, wide };
std::vector<size_t> polar_filter(const Layout& layout, std::span<const double> sin_theta,
                                 Margin margin, Parity parity = Parity::natural);

/// On a panel in mixed form.
void filter_rows(size_t panel, Filter filter, double* mixed);

/// The highest wavenumbers that are in use.
struct Bandwidth {
  size_t j, k;
};

inline Bandwidth full_bandwidth(const Layout& layout) { return {layout.m / 2, layout.n / 2}; }

/// The widest band in which a quadratic term has no aliases.
inline Bandwidth two_thirds(const Layout& layout) {
  return {(layout.m - 1) / 3, (layout.n - 1) / 3};
}

void truncate(const Layout& layout, size_t panel, Bandwidth band, double* modes);

}  // namespace spin::detail
