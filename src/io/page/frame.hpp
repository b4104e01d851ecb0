// A state as the page stores it. frames.js reads this, and docs/pictures.md describes it.
#pragma once

#include <spin/field/state.hpp>
#include <string>

namespace spin::detail::page {

/// The grid on which a state is stored: of up to `points` longitudes, and such that no frame takes
/// over an eighth of the page's `limit`, in bytes.
Grid grid_for(const AnyState& state, int points, double limit);

/// "real", "complex", "vector" or "number", for each unknown.
std::vector<std::string> kind_names(const AnyState& state);

/// Its JSON, on rank 0. All ranks call it together.
std::string frame_json(double t, const AnyState& state, const Grid& grid);

}  // namespace spin::detail::page
