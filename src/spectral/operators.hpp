// Derivatives and truncation, on one part of one panel.
#pragma once

#include <span>

#include "spectral/shifted.hpp"

namespace spin::detail {

/// Δ = T⁻¹ TL.
class Laplacian {
 public:
  explicit Laplacian(const Transform& transform)
      : layout_(&transform.layout()), t_(transform, 1, 0) {}

  /// `out` is not `modes`.
  void apply(size_t panel, const double* modes, double* out) const;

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

/// From modes, the mixed forms of f_θ and f_λ / sin θ. On the pole rows the second is f_λθ / cos θ.
void gradient(Transform& transform, Task task, std::span<const double> sin_theta,
              const double* modes, double* south, double* east);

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
