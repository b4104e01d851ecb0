// What spin's output files hold besides their frames. docs/files.md describes the format.
#pragma once

#include <spin/io/netcdf.hpp>
#include <spin/solver/run_info.hpp>
#include <string>
#include <vector>

#include "io/netcdf/dataset.hpp"

namespace spin::detail::netcdf {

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

/// A record is the time and then each of `variables`, all as doubles.
struct Contents {
  Grid grid;
  std::vector<OutputVariable> variables;
  RunInfo run;  // its texts are empty, and its numbers 0, where they are not known
  std::vector<NetcdfVariable> labels{};

  [[nodiscard]] std::vector<std::string> names() const;
};

/// Fails if one of these cannot name a variable.
void require_free_names(const std::vector<std::string>& names);

/// The variables that hold a state whose unknowns have these names. Fails if a name cannot be used.
std::vector<OutputVariable> variables_of(const std::vector<std::string>& unknowns,
                                         const AnyState& state);

/// Makes an empty `file` a complete one with no frames.
void write_header(const File& file, const Contents& contents);

/// Whether spin wrote it. Fails if it has a newer format.
bool is_output(const Dataset& dataset);

/// Fails unless `dataset` is spin's output, of the same equation if both are known.
void require_same_run(const Dataset& dataset, const RunInfo& run);

/// Fails, naming the difference, unless frames of `contents` can be added to `dataset`.
void require_same_contents(const Dataset& dataset, const Contents& contents);

/// Whether the attributes name another scheme, step or tolerance than `run` has.
bool has_other_stepping(const Dataset& dataset, const RunInfo& run);

}  // namespace spin::detail::netcdf
