// Which unknowns must be treated together, because they depend on one another.
#pragma once

#include <Eigen/Core>
#include <vector>

namespace spin::detail {

/// (i, j) says whether unknown i depends directly on unknown j.
using Dependencies = Eigen::Matrix<bool, Eigen::Dynamic, Eigen::Dynamic>;

/// Unknowns of which each depends on every other, perhaps indirectly: a strongly connected
/// component of the graph.
struct CoupledGroup {
  std::vector<std::size_t> members;  ///< in rising order

  /// How many unknowns it depends on, with its own. That is more than for any group it depends on.
  Eigen::Index upstream;
};

/// In the order of their first members.
std::vector<CoupledGroup> coupled_groups(const Dependencies& depends);

}  // namespace spin::detail
