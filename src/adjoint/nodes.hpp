// The times at which a run was stored, and which of them to interpolate through.
#pragma once

#include <cstddef>
#include <vector>

namespace spin::detail {

/// A polynomial through six nodes is more accurate than a step of fourth order between two.
inline constexpr std::size_t nodes_in_stencil = 6;

struct Nodes {
  std::vector<double> times;        ///< rising
  std::vector<std::size_t> breaks;  ///< the first, the last, and those at which the run has a kink

  /// The i with times[i] <= t < times[i + 1]; or if time runs backwards, with < and <= swapped. It
  /// is the first or the last interval for a time beyond the ends.
  [[nodiscard]] std::size_t interval_of(double t, bool is_backwards = false) const;

  /// The nodes for that interval, nearest first. They keep to one side of every break.
  [[nodiscard]] std::vector<std::size_t> stencil(std::size_t interval) const;

  [[nodiscard]] std::vector<double> times_of(const std::vector<std::size_t>& nodes) const;
};

}  // namespace spin::detail
