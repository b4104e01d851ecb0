// How much of N is rounding error.
#pragma once

#include <span>
#include <vector>

#include "terms/dynamics.hpp"

namespace spin::detail {

/// For each unknown, a typical rounding error of its N in the latest stage, as an L² norm.
/// `sizes` are those of the unknowns. Where large terms cancel, this is far above ε|N|.
std::vector<double> rounding_of_terms(const Dynamics& dynamics, std::span<const Size> sizes);

}  // namespace spin::detail
