// The variables in which an output file holds a state, and their names.
#pragma once

#include <map>
#include <spin/field/state.hpp>
#include <string>
#include <vector>

namespace spin::detail::netcdf {

using std::size_t;

/// One real part or component of an unknown, with all its layers.
struct OutputVariable {
  std::string name, unknown;
  bool has_grid = true;
  LayerCount layers{};

  /// How many values one of its layers has.
  [[nodiscard]] size_t layer_size(const Grid& grid) const {
    return has_grid ? static_cast<size_t>(grid.rows()) * static_cast<size_t>(grid.n()) : 1;
  }
  bool operator==(const OutputVariable&) const = default;
};

/// Fails if one of these cannot name a variable.
void require_free_names(const std::vector<std::string>& names);

/// The variables that hold a state whose unknowns have these names. Fails if a name cannot be used.
std::vector<OutputVariable> variables_of(const std::vector<std::string>& unknowns,
                                         const AnyState& state);

/// The name of the dimension for each count of layers: "layer" for the first, then "layer_<count>".
std::map<size_t, std::string> layer_dimensions(std::span<const OutputVariable> variables);

}  // namespace spin::detail::netcdf
