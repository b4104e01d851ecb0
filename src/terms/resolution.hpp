// How well a grid resolves a state.
#pragma once

#include "spectral/measures.hpp"
#include "terms/dynamics.hpp"

namespace spin::detail {

/// Of each unknown that is not global. What the filter has `removed`, as in
/// `Dynamics::add_removed`, is error too.
std::vector<Peaks> spatial_peaks(Dynamics& dynamics, const Modes& u,
                                 std::vector<double> removed = {});

/// The highest wavenumbers of any unknown, over its scale.
struct Tails {
  /// Beyond this, the user is warned.
  static constexpr double limit = 1e-4;

  Tails(std::span<const Peaks> found, std::span<const double> scales);

  [[nodiscard]] double worst() const { return std::max(in_theta, in_lambda); }

  /// Such as "Grid(128)".
  [[nodiscard]] std::string better_grid(const Layout& layout) const;

  double in_theta = 0, in_lambda = 0;
};

}  // namespace spin::detail
