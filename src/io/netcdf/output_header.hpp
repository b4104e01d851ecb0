// What spin's output files hold besides their frames. docs/files.md describes the format.
#pragma once

#include <spin/io/netcdf.hpp>
#include <spin/solver/run_info.hpp>
#include <string>
#include <vector>

#include "io/netcdf/dataset.hpp"
#include "io/netcdf/output_variables.hpp"

namespace spin::detail::netcdf {

/// A record is the time and then each of `variables`, all as doubles.
struct Contents {
  Grid grid;
  std::vector<OutputVariable> variables;
  RunInfo run;  // its texts are empty, and its numbers 0, where they are not known
  std::vector<NetcdfVariable> labels{};

  [[nodiscard]] std::vector<std::string> names() const;
};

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
