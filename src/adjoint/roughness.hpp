// Whether a run's nodes are close enough to interpolate between.
//
// They usually are. But a stiff unknown that only follows its forcing is accurate after a step of
// any length, so no estimate of the scheme's keeps such steps short.
#pragma once

#include "adjoint/nodes.hpp"
#include "dsl/written.hpp"

namespace spin::detail {

class Roughness {
 public:
  /// `groups` has the unknown of each place in a state.
  explicit Roughness(std::vector<std::size_t> groups) : groups_(std::move(groups)) {}

  /// Keeps a few values of the next node's state. All ranks call it together.
  void add(std::span<const SharedValues> state);

  /// By interval: what its farthest node adds to the value in its middle, relative to all that the
  /// unknown varies by, or to `least_scale` if that is more.
  [[nodiscard]] std::vector<double> errors(const Nodes& nodes, double least_scale) const;

 private:
  std::vector<std::size_t> groups_;
  std::vector<std::vector<std::complex<double>>> samples_;  // [node][place][point]
};

}  // namespace spin::detail
