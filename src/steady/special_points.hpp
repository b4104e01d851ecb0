// The folds and the changes of stability within one step of a branch.
#pragma once

#include "steady/node.hpp"

namespace spin::detail {

/// In order. Both ends have their tangents and their stability. s runs along the first's tangent.
std::vector<SharedNode> special_points(Path& path, const SharedNode& first, const SharedNode& last);

}  // namespace spin::detail
