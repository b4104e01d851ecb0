// A rate and a size for each unknown, so that nothing depends on the units of an equation.
#pragma once

#include "steady/family.hpp"

namespace spin::detail {

class Scales {
 public:
  /// From what the Jacobian, which must be here, does to a smooth change in each unknown.
  explicit Scales(const Iterate& at);

  [[nodiscard]] const std::vector<double>& smooth_rates() const { return smooth_rates_; }

  /// Those, but no more than a hundred times that of the mean, which diffusion does not move.
  [[nodiscard]] const std::vector<double>& rates() const { return rates_; }

  /// Whether a constant added to a uniform state of this scalar leaves the rate of its mean alone.
  [[nodiscard]] bool is_idle(size_t unknown) const { return is_idle_[unknown]; }

  /// These sizes, but raised where one is zero or is negligible beside the others.
  [[nodiscard]] std::vector<double> units(std::vector<double> sizes) const;

 private:
  [[nodiscard]] double effect(size_t on, size_t of) const { return effects_[on * count_ + of]; }

  size_t count_;
  std::vector<size_t> first_;  // by unknown: the first of its equation
  std::vector<double> effects_, smooth_rates_, rates_;
  std::vector<bool> is_idle_;
};

}  // namespace spin::detail
