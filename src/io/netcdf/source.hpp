// Finding a field in someone's file: its variables, the meaning of their dimensions, and its grid.
#pragma once

#include <algorithm>
#include <spin/io/netcdf.hpp>

#include "io/netcdf/axes.hpp"
#include "io/netcdf/dataset.hpp"
#include "spectral/vectors.hpp"
#include "support/message.hpp"

namespace spin::detail::netcdf {

/// One frame of one real part of a field.
struct Source {
  Variable variable;
  std::string what;  // its name and file, for messages
  Slab frame;
  size_t lat = 0, lon = 0;  // which of its dimensions they are
  Latitudes latitudes;
  Longitudes longitudes;
  std::optional<Direction> direction{};  // if its name or attributes make it a vector's component
};

/// The variable `name`, or else `<name>_real` and `<name>_imag`, for a field of `parts` parts.
std::vector<Source> find_sources(const Dataset& dataset, const std::string& name, size_t parts,
                                 const LoadOptions& options, NetcdfFrame frame);

/// The layers of a variable in one frame.
struct LayerChoice {
  std::string what;       // its name and file, for messages
  LoadOptions options;    // with an index along each other dimension, as the file may be growing
  std::string dimension;  // empty if it has one layer
  size_t count = 1;

  [[nodiscard]] LoadOptions options_for(size_t layer) const {
    LoadOptions chosen = options;
    if (!dimension.empty()) chosen.select.emplace_back(dimension, layer);
    return chosen;
  }
};

/// Those of the variable that `find_sources` would find.
LayerChoice find_layers(const Dataset& dataset, const std::string& name, size_t parts,
                        const LoadOptions& options);

/// Reads and unpacks these stored rows, counted from the north. Column q of the i-th goes to
/// `values[(i * longitudes.count + q) * stride]`. A missing value is NaN if it `allows_gaps`, and
/// otherwise an error.
void read_rows(const Dataset& dataset, const Source& source, Range rows, double* values,
               size_t stride, bool allows_gaps = false);

/// A variable among the others of its file.
struct Subject {
  const Dataset& dataset;
  const std::vector<Variable>& variables;
  const Variable& variable;

  [[nodiscard]] std::string what() const {
    return text(in_quotes(variable.name), " in ", dataset.label());
  }
};

struct AxisAngles {
  size_t place;  // among the subject's dimensions
  std::vector<double> degrees;
};

/// Its latitudes and its longitudes. Fails with the cause unless it has one dimension for each.
std::array<AxisAngles, 2> find_axes(const Subject& subject);

/// Whether it is a latitude or a longitude itself; and whether it has both.
bool is_coordinate(const Subject& subject);
bool has_axes(const Subject& subject);

/// All of the horizontal dimensions, and one index of each other one.
Slab select_frame(const Subject& subject, const std::vector<size_t>& horizontal,
                  const LoadOptions& options, NetcdfFrame frame);

/// The layers lie along the one dimension, if any, for which `select_frame` would lack an index.
LayerChoice select_layers(const Subject& subject, const std::vector<size_t>& horizontal,
                          const LoadOptions& options);

/// Those of the choices for a file's fields that bear on this global unknown.
LoadOptions options_for_number(const Subject& subject, LoadOptions options);

/// All of the one long dimension that is not selected, and one index of each other one.
Slab select_series(const Subject& subject, const LoadOptions& options);

/// Whether the file says that this dimension is time.
bool is_time(const Subject& subject, const Dimension& dimension);

/// In lower case and without blanks at its ends.
std::string folded(std::string words);

/// An attribute in that form; empty if there is none.
std::string keyword(const Dataset& dataset, const Variable& variable, const std::string& attribute);

inline bool is_one_of(std::string_view word, std::initializer_list<std::string_view> choices) {
  return std::find(choices.begin(), choices.end(), word) != choices.end();
}

}  // namespace spin::detail::netcdf
