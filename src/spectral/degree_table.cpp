#include "spectral/degree_table.hpp"

#include <algorithm>
#include <cmath>

namespace spin::detail {

// It goes on growing only if it is at about its largest at the end.
DegreeTable::DegreeTable(std::vector<double> values) : values_(std::move(values)) {
  for (const double value : values_) largest_ = std::max(largest_, std::abs(value));
  const size_t top = values_.size() - 1, below = top - std::max<size_t>(top / 8, 1);
  const double ratio = values_[top] / values_[below];
  if (!(ratio > 0 && std::isfinite(ratio))) return;
  const double most = std::abs(values_[top]) > largest_ / 2 ? 8 : 0;
  exponent_ = std::clamp(std::log(ratio) / std::log(lambda_of(top) / lambda_of(below)), -8.0, most);
}

double DegreeTable::at(double lambda) const {
  const size_t top = values_.size() - 1;
  if (lambda > lambda_of(top)) return values_[top] * std::pow(lambda / lambda_of(top), exponent_);
  return values_[static_cast<size_t>(std::sqrt(std::max(lambda, 0.0) + 0.25))];
}

}  // namespace spin::detail
