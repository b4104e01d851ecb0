#include "io/netcdf/output_header.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <spin/support/version.hpp>

#include "field/geometry.hpp"
#include "io/netcdf/classic.hpp"
#include "io/writers.hpp"

namespace spin::detail::netcdf {
namespace {

// A file has the older version unless it needs the newer, so that older releases still read it.
constexpr int plain_version = 2, layered_version = 3;
constexpr const char* format_attribute = "spin_format_version";

// `count` angles in degrees: `first`, and on in steps of `span / steps`.
std::vector<double> degrees(double first, double span, int steps, int count) {
  std::vector<double> angles(static_cast<size_t>(count));
  for (size_t i = 0; i < angles.size(); ++i) {
    angles[i] = (first * steps + span * static_cast<double>(i)) / steps;
  }
  return angles;
}

std::vector<double> latitudes(const Grid& grid) { return degrees(90, -360, grid.m(), grid.rows()); }
std::vector<double> longitudes(const Grid& grid) { return degrees(-180, 360, grid.n(), grid.n()); }

std::vector<double> longitude_edges(const Grid& grid) {
  return degrees(-180 - 180.0 / grid.n(), 360, grid.n(), grid.n() + 1);
}

// The area of each band is its weight in spin's quadrature. A cap of angle θ has 2 sin²(θ/2).
std::vector<double> latitude_edges(const Grid& grid) {
  const auto& weights = geometry_of(grid).weights;
  std::vector<double> edges(weights.size() + 1);
  double cap = 0;
  for (size_t p = 0; 2 * p < weights.size(); cap += weights[p++]) {
    edges[p] = 90 - 360 / pi * std::asin(std::sqrt(cap / 2));
    edges[weights.size() - p] = -edges[p];
  }
  return edges;
}

struct Axis {
  int dimension, centres, bounds;
};

Axis add_axis(Dataset& dataset, const std::string& name, int length, int ends) {
  const int dimension = dataset.add_dimension(name, static_cast<size_t>(length));
  const int centres = dataset.add_variable(name, {dimension});
  const bool is_latitude = name == "lat";
  dataset.set(centres, "standard_name", is_latitude ? "latitude" : "longitude");
  dataset.set(centres, "units", is_latitude ? "degrees_north" : "degrees_east");
  dataset.set(centres, "axis", is_latitude ? "Y" : "X");
  dataset.set(centres, "bounds", name + "_bnds");
  return {dimension, centres, dataset.add_variable(name + "_bnds", {dimension, ends})};
}

void write_axis(Dataset& dataset, Axis axis, const std::vector<double>& centres,
                const std::vector<double>& edges) {
  std::vector<double> bounds;
  for (size_t i = 0; i < centres.size(); ++i) bounds.insert(bounds.end(), {edges[i], edges[i + 1]});
  dataset.write(axis.centres, {{0}, {centres.size()}}, centres.data());
  dataset.write(axis.bounds, {{0, 0}, {centres.size(), 2}}, bounds.data());
}

std::string attribute_of(const Parameter& parameter) { return "parameter_" + parameter.name(); }

// Only if it gives the same text again.
std::optional<double> number_of(const Parameter& parameter) {
  const std::optional<double> number = number_in(parameter.value());
  return number && exact(*number) == parameter.value() ? number : std::nullopt;
}

void describe_run(Dataset& dataset, const RunInfo& run, int format_version) {
  dataset.set(NC_GLOBAL, "Conventions", "CF-1.8");
  dataset.set(NC_GLOBAL, format_attribute, format_version, NC_INT);
  dataset.set(NC_GLOBAL, "spin_version", version());
  if (!run.equation.empty()) dataset.set(NC_GLOBAL, "equation", run.equation);
  if (!run.scheme.empty()) dataset.set(NC_GLOBAL, "scheme", run.scheme);
  if (run.dt != 0) dataset.set(NC_GLOBAL, "dt", run.dt);
  if (run.tolerance != 0) dataset.set(NC_GLOBAL, "tolerance", run.tolerance);
  for (const Parameter& parameter : run.parameters) {
    const std::optional<double> number = number_of(parameter);
    number ? dataset.set(NC_GLOBAL, attribute_of(parameter), *number)
           : dataset.set(NC_GLOBAL, attribute_of(parameter), parameter.value());
  }
}

void require_same_parameters(const Dataset& dataset, const RunInfo& run) {
  for (const Parameter& parameter : run.parameters) {
    const std::string name = attribute_of(parameter);
    if (dataset.attribute_type(NC_GLOBAL, name) == NC_NAT) continue;
    const std::optional<std::string> words = dataset.words(NC_GLOBAL, name);
    const std::string saved = words ? *words : exact(dataset.numbers(NC_GLOBAL, name).at(0));
    if (saved == parameter.value()) continue;
    fail("cannot append to ", dataset.label(), ": its ", parameter.name(), " is ", in_quotes(saved),
         ", but this run's is ", in_quotes(parameter.value()), append_remedy());
  }
}

// CF and cdo need a reference date. They take SINCE in either case, but xarray makes dates only of
// the lower one, and so leaves these as plain numbers.
int add_time(Dataset& dataset) {
  const int dimension = dataset.add_dimension("time", NC_UNLIMITED);
  const int time = dataset.add_variable("time", {dimension});
  dataset.set(time, "long_name", "model time");
  dataset.set(time, "standard_name", "time");
  dataset.set(time, "units", "days SINCE 0001-01-01 00:00:00");
  dataset.set(time, "calendar", "proleptic_gregorian");
  dataset.set(time, "axis", "T");
  dataset.set(time, "comment",
              "The unit and the date are nominal: these are the values of t in the equation.");
  return dimension;
}

struct LayerAxis {
  int dimension, indices;
};

// CF asks a vertical axis for its direction, which the equation does not give.
LayerAxis add_layer_axis(Dataset& dataset, const std::string& name, size_t count) {
  const int dimension = dataset.add_dimension(name, count);
  const int indices = dataset.add_variable(name, {dimension});
  dataset.set(indices, "long_name", "layer");
  dataset.set(indices, "standard_name", "model_level_number");
  dataset.set(indices, "units", "1");
  dataset.set(indices, "axis", "Z");
  dataset.set(indices, "positive", "down");
  dataset.set(indices, "comment", "The direction is nominal: these are places in a list, from 0.");
  return {dimension, indices};
}

void write_layer_axis(Dataset& dataset, LayerAxis axis, size_t count) {
  std::vector<double> indices(count);
  std::iota(indices.begin(), indices.end(), 0.0);
  dataset.write(axis.indices, {{0}, {count}}, indices.data());
}

size_t bytes_of_largest(const Contents& contents) {
  size_t largest = layout_of(contents.grid).rows * layout_of(contents.grid).n;
  for (const OutputVariable& variable : contents.variables)
    largest = std::max(largest, variable.layer_size(contents.grid) * variable.layers.value_or(1));
  return largest * sizeof(double);
}

// A part or a component takes the label of its unknown.
void label(Dataset& dataset, int variable, const std::string& name,
           std::span<const NetcdfVariable> labels) {
  constexpr std::pair<const char*, const char*> endings[] = {{"", ""},
                                                             {"_real", ", real part"},
                                                             {"_imag", ", imaginary part"},
                                                             {"_east", ", eastward"},
                                                             {"_north", ", northward"}};
  for (const auto& [ending, words] : endings) {
    for (const NetcdfVariable& given : labels) {
      if (given.name + ending != name) continue;
      dataset.set(variable, "long_name", given.long_name.empty() ? name : given.long_name + words);
      if (!given.units.empty()) dataset.set(variable, "units", given.units);
      return;
    }
  }
  dataset.set(variable, "long_name", name);
}

bool has_axis(const Dataset& dataset, const Variable* axis, const std::vector<double>& expected) {
  const auto is_close = [](double a, double b) { return std::abs(a - b) < 1e-10; };
  const auto found = dataset.read_axis(*axis);
  return std::equal(found.begin(), found.end(), expected.begin(), expected.end(), is_close);
}

[[noreturn]] void fail_as_altered(const Dataset& dataset) {
  fail("cannot append to ", dataset.label(), ": another program has rearranged it",
       append_remedy());
}

// Its dimensions must be time, any layers, and then those of the grid if it has one.
void require_same_shape(const Dataset& dataset, const Variable& found, const OutputVariable& wanted,
                        const Dimension& rows, const Dimension& columns) {
  std::span<const Dimension> between = std::span(found.dimensions).subspan(1);
  if (wanted.has_grid) {
    if (between.size() < 2 || between.last(2)[0].id != rows.id || between.back().id != columns.id)
      fail_as_altered(dataset);
    between = between.first(between.size() - 2);
  }
  if (between.size() > 1 || (!between.empty() && !between[0].name.starts_with("layer")))
    fail_as_altered(dataset);
  const LayerCount layers = between.empty() ? LayerCount() : between[0].length;
  if (layers == wanted.layers) return;
  fail("cannot append to ", dataset.label(), ": its ", wanted.unknown, " has ",
       layer_count_text(layers), ", but this run's has ", layer_count_text(wanted.layers),
       append_remedy());
}

}  // namespace

std::vector<std::string> Contents::names() const {
  std::vector<std::string> all;
  for (const OutputVariable& variable : variables) all.push_back(variable.name);
  return all;
}

void write_header(const File& file, const Contents& contents) {
  const Grid& grid = contents.grid;
  const Layout& layout = layout_of(grid);
  const std::map<size_t, std::string> layer_names = layer_dimensions(contents.variables);
  Dataset dataset(file, bytes_of_largest(contents));
  describe_run(dataset, contents.run, layer_names.empty() ? plain_version : layered_version);
  const int time = add_time(dataset);
  const int ends = dataset.add_dimension("bnds", 2);
  const Axis lat = add_axis(dataset, "lat", grid.rows(), ends);
  const Axis lon = add_axis(dataset, "lon", grid.n(), ends);
  std::map<size_t, LayerAxis> layer_axes;
  for (const auto& [count, name] : layer_names)
    layer_axes.emplace(count, add_layer_axis(dataset, name, count));

  // Without this, cdo joins the corners of cells by great circles, and its means are off by 1/n².
  const int area = dataset.add_variable("cell_area", {lat.dimension, lon.dimension});
  dataset.set(area, "standard_name", "cell_area");
  dataset.set(area, "long_name", "area on a sphere of unit radius");
  dataset.set(area, "units", "m2");
  for (const OutputVariable& stored : contents.variables) {
    std::vector dimensions{time};
    if (stored.layers) dimensions.push_back(layer_axes.at(*stored.layers).dimension);
    if (stored.has_grid) dimensions.insert(dimensions.end(), {lat.dimension, lon.dimension});
    const int variable = dataset.add_variable(stored.name, dimensions);
    label(dataset, variable, stored.name, contents.labels);
    if (stored.has_grid) dataset.set(variable, "cell_measures", "area: cell_area");
  }
  dataset.end_definitions();

  write_axis(dataset, lat, latitudes(grid), latitude_edges(grid));
  write_axis(dataset, lon, longitudes(grid), longitude_edges(grid));
  for (const auto& [count, axis] : layer_axes) write_layer_axis(dataset, axis, count);
  std::vector<double> row;
  for (size_t p = 0; p < layout.rows; ++p) {
    row.assign(layout.n, geometry_of(grid).weights[p] * 2 * pi / grid.n());
    dataset.write(area, {{p, 0}, {1, layout.n}}, row.data());
  }
  dataset.finish();
  file.resize(classic_layout(file).value().end);
}

bool is_output(const Dataset& dataset) {
  return has_format(dataset, format_attribute, layered_version);
}

void require_same_run(const Dataset& dataset, const RunInfo& run) {
  if (!is_output(dataset)) {
    fail("cannot append to ", dataset.label(), ": it is not spin's output", append_remedy());
  }
  require_same_parameters(dataset, run);
  const auto equation = dataset.words(NC_GLOBAL, "equation");
  if (!equation || run.equation.empty() || *equation == run.equation) return;
  fail("cannot append to ", dataset.label(), ": its equation is ", in_quotes(*equation),
       ", but this run's is ", in_quotes(run.equation), append_remedy());
}

void require_same_contents(const Dataset& dataset, const Contents& contents) {
  require_same_run(dataset, contents.run);
  const auto variables = dataset.variables();
  const Variable *lat = find(variables, "lat"), *lon = find(variables, "lon");
  for (const Variable* axis : {lat, lon}) {
    if (axis == nullptr || axis->dimensions.size() != 1) fail_as_altered(dataset);
  }
  const Layout& layout = layout_of(contents.grid);
  const Dimension &rows = lat->dimensions[0], &columns = lon->dimensions[0];
  if (rows.length != layout.rows || columns.length != layout.n) {
    fail("cannot append to ", dataset.label(), ": its grid is Grid(", columns.length, ", ",
         2 * rows.length - 2, "), but this run's is Grid(", layout.n, ", ", layout.m, ")",
         append_remedy());
  }
  if (!has_axis(dataset, lat, latitudes(contents.grid)) ||
      !has_axis(dataset, lon, longitudes(contents.grid))) {
    fail_as_altered(dataset);
  }

  const Variable& time = variables[0];
  if (time.name != "time" || time.dimensions.size() != 1 || !time.dimensions[0].is_unlimited) {
    fail_as_altered(dataset);
  }
  std::vector<std::string> names;
  for (const Variable& variable : variables) {
    const auto& shape = variable.dimensions;
    if (variable.type != NC_DOUBLE) fail_as_altered(dataset);
    if (variable.id == 0 || shape.empty() || !shape[0].is_unlimited) continue;
    const auto wanted = std::ranges::find(contents.variables, variable.name, &OutputVariable::name);
    if (wanted != contents.variables.end())
      require_same_shape(dataset, variable, *wanted, rows, columns);
    names.push_back(variable.name);
  }
  if (names == contents.names()) return;
  fail("cannot append to ", dataset.label(), ": its variables are ", listed(names),
       ", but this run's are ", listed(contents.names()), append_remedy());
}

bool has_other_stepping(const Dataset& dataset, const RunInfo& run) {
  const auto number = [&](const char* name) {
    const auto numbers = dataset.numbers(NC_GLOBAL, name);
    return numbers.empty() ? 0 : numbers[0];
  };
  const auto scheme = dataset.words(NC_GLOBAL, "scheme");
  // An automatic run goes in and out of rosenbrock4.
  const bool same_scheme =
      scheme == run.scheme || scheme == "rosenbrock4" || run.scheme == "rosenbrock4";
  return scheme && !run.scheme.empty() &&
         (!same_scheme || number("dt") != run.dt || number("tolerance") != run.tolerance);
}

}  // namespace spin::detail::netcdf
