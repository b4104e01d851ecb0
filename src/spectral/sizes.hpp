// The L² norms of the unknowns in a state, with their means apart.
#pragma once

#include <complex>
#include <span>
#include <vector>

#include "spectral/transform.hpp"

namespace spin::detail {

/// √4π, the norm of the constant 1.
inline constexpr double norm_of_one = 2 / std::numbers::inv_sqrtpi;

struct Size {
  std::complex<double> mean{};
  double ripple = 0;  ///< the norm of the rest

  [[nodiscard]] double norm() const { return std::hypot(norm_of_one * std::abs(mean), ripple); }
};

/// Gives one part of one panel in mixed form, in memory that may be overwritten.
using MixedPanel = FunctionRef<double*(Task, size_t part)>;

/// Of `count` fields of `parts` parts each. No square overflows or underflows. `weights` are
/// those of `quadrature_weights`.
std::vector<Size> sizes_of(const Transform& transform, std::span<const double> weights,
                           size_t count, size_t parts, MixedPanel panel_of);

/// Of the coefficients of a and b, when each group of parts is divided by its unit.
struct Products {
  double aa, ab, bb;

  /// Of the angle between them. It is 0 if either is zero.
  [[nodiscard]] double sine() const {
    const double square = 1 - (ab / aa) * (ab / bb);
    return square > 0 && square <= 1 ? std::sqrt(square) : 0;
  }
};

Products products_of(const Transform& transform, const Modes& a, const Modes& b,
                     std::span<const double> units);

}  // namespace spin::detail
