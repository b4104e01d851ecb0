// Finding a field in someone's file: its variables, the meaning of their dimensions, and its grid.
#pragma once

#include <string>
#include <vector>

#include "io/netcdf/axes.hpp"
#include "io/netcdf/dataset.hpp"
#include "spectral/layout.hpp"

namespace spin::detail::netcdf {

/// One frame of one real part of a field.
struct Source {
  Variable variable;
  std::string what;  // its name and file, for messages
  Slab frame;
  size_t lat = 0, lon = 0;  // which of its dimensions they are
  Latitudes latitudes;
  Longitudes longitudes;
};

/// The variable `name`, or else `<name>_real` and `<name>_imag`, for a field of `parts` parts.
/// A negative `frame` counts from the end.
std::vector<Source> find_sources(const Dataset& dataset, const std::string& name, size_t parts,
                                 long long frame);

/// Reads and unpacks these rows, counted from the north, and fails if a value is missing.
/// Column q of the i-th goes to `values[(i * longitudes.count + q) * stride]`.
void read_rows(const Dataset& dataset, const Source& source, Range rows, double* values,
               size_t stride);

/// In lower case and without blanks at its ends; empty if there is no such attribute.
std::string keyword(const Dataset& dataset, const Variable& variable, const std::string& attribute);

}  // namespace spin::detail::netcdf
