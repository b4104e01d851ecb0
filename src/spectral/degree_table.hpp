// A real function of the degree.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "spectral/layout.hpp"

namespace spin::detail {

/// λ, the eigenvalue of -Δ.
constexpr double lambda_of(size_t degree) { return static_cast<double>(degree * (degree + 1)); }

/// The degree whose λ is nearest.
inline size_t degree_at(double lambda) {
  return static_cast<size_t>(std::sqrt(std::max(lambda, 0.0) + 0.25));
}

/// It is known up to the highest degree of the grid. The modes beyond are no harmonics, and for
/// them it goes on as a power of λ.
class DegreeTable {
 public:
  /// The exponent is estimated, unless it is given.
  DegreeTable(std::vector<double> values, std::optional<double> exponent);

  [[nodiscard]] const std::vector<double>& values() const { return values_; }
  [[nodiscard]] double exponent() const { return exponent_; }
  [[nodiscard]] double largest() const { return largest_; }

  /// At the nearest degree.
  [[nodiscard]] double at(double lambda) const;

 private:
  std::vector<double> values_;
  double exponent_ = 0, largest_ = 0;
};

}  // namespace spin::detail
