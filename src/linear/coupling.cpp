#include "linear/coupling.hpp"

#include <boost/dynamic_bitset.hpp>

#include <utility>

namespace spin::detail {

std::vector<CoupledGroup> coupled_groups(const Dependencies& depends) {
  const auto count = static_cast<std::size_t>(depends.rows());
  std::vector<boost::dynamic_bitset<>> reaches(count, boost::dynamic_bitset<>(count));
  for (std::size_t j = 0; j < count; ++j) {
    for (std::size_t i = 0; i < count; ++i)
      reaches[i][j] = i == j || depends(static_cast<Eigen::Index>(i), static_cast<Eigen::Index>(j));
  }
  // Warshall's algorithm adds the indirect dependencies.
  for (std::size_t via = 0; via < count; ++via) {
    for (auto& row : reaches) {
      if (row[via]) row |= reaches[via];
    }
  }
  std::vector<CoupledGroup> groups;
  for (std::size_t i = 0; i < count; ++i) {
    CoupledGroup group{{}, static_cast<Eigen::Index>(reaches[i].count())};
    for (std::size_t j = 0; j < count; ++j) {
      if (reaches[i][j] && reaches[j][i]) group.members.push_back(j);
    }
    if (group.members.front() == i) groups.push_back(std::move(group));
  }
  return groups;
}

}  // namespace spin::detail
