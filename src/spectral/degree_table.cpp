#include "spectral/degree_table.hpp"

#include <algorithm>
#include <cmath>

namespace spin::detail {

// It goes on growing only if it is at about its largest at the end, and is not levelling off.
DegreeTable::DegreeTable(std::vector<double> values, std::optional<double> exponent)
    : values_(std::move(values)) {
  for (const double value : values_) largest_ = std::max(largest_, std::abs(value));
  const auto slope_at = [&](size_t degree) {
    const size_t below = degree - std::max<size_t>(degree / 8, 1);
    const double slope =
        std::log(values_[degree] / values_[below]) / std::log(lambda_of(degree) / lambda_of(below));
    return std::isfinite(slope) ? slope : 0;
  };
  const size_t top = values_.size() - 1;
  const double slope = slope_at(top);
  const bool grows =
      std::abs(values_[top]) > largest_ / 2 && (slope > 0.45 || slope > 0.8 * slope_at(top / 2));
  exponent_ = exponent.value_or(std::clamp(slope, -8.0, grows ? 8.0 : 0.0));
}

double DegreeTable::at(double lambda) const {
  const size_t top = values_.size() - 1;
  if (lambda > lambda_of(top)) return values_[top] * std::pow(lambda / lambda_of(top), exponent_);
  return values_[degree_at(lambda)];
}

}  // namespace spin::detail
