// load_netcdf: from the file's grid to a grid that loses nothing, and then to the caller's.
#include <algorithm>
#include <cmath>
#include <spin/field/calculus.hpp>
#include <spin/io/netcdf.hpp>

#include "field/values.hpp"
#include "io/netcdf/interpolate.hpp"
#include "io/netcdf/output_header.hpp"
#include "io/netcdf/source.hpp"
#include "support/message.hpp"

namespace spin::detail {
namespace {

using namespace netcdf;

constexpr size_t most_points = size_t{1} << 30U;

// Before anything of the frame's size is allocated.
void require_room(const Source& source, size_t rows, size_t arrays) {
  const size_t columns = source.longitudes.count;
  if (rows * columns > most_points) {
    fail(source.what, " has ", rows, " by ", columns, " points, over the limit of ", most_points,
         "; coarsen it first");
  }
  require_memory(static_cast<double>(arrays * rows * columns * sizeof(double)),
                 text("loading ", source.what), "coarsen it first");
}

bool has_points_of(const Source& source, const Grid& grid) {
  return source.latitudes.family == Latitudes::Family::with_poles && source.longitudes.shift == 0 &&
         source.latitudes.doubled() == layout_of(grid).m &&
         source.longitudes.count == layout_of(grid).n;
}

// This rank's rows of a file that has the points of `grid`.
std::shared_ptr<Values> read_in_place(const Dataset& dataset, std::span<const Source> sources,
                                      const Grid& grid) {
  const Range rows = layout_of(grid).my_rows;
  require_room(sources[0], rows.count, sources.size() + 1);
  auto values = std::make_shared<Values>(grid, sources.size());
  for (size_t part = 0; part < sources.size() && rows.count > 0; ++part) {
    read_rows(dataset, sources[part], rows, values->data.data() + part, sources.size());
  }
  return values;
}

std::shared_ptr<Values> read_and_interpolate(const Dataset& dataset,
                                             std::span<const Source> sources) {
  const Latitudes& latitudes = sources[0].latitudes;
  const Longitudes& longitudes = sources[0].longitudes;
  require_room(sources[0], latitudes.count, 6 * sources.size());
  auto values = std::make_shared<Values>(lossless_grid(latitudes, longitudes), sources.size());
  for (size_t part = 0; part < sources.size(); ++part) {
    Buffer plane(latitudes.count * longitudes.count);
    read_rows(dataset, sources[part], {0, latitudes.count}, plane.data(), 1);
    interpolate(std::move(plane), latitudes, longitudes, values->grid, values->data.data() + part,
                sources.size());
  }
  values->require_finite("the interpolated field");
  return values;
}

// Gives each pole that this rank has the mean of its row. Returns the largest change.
double close_poles(Values& values) {
  const Layout& layout = values.layout();
  double change = 0;
  for (const size_t p : {size_t{0}, layout.rows - 1}) {
    if (!layout.my_rows.contains(p)) continue;
    for (size_t part = 0; part < values.parts; ++part) {
      const auto at = [&](size_t q) -> double& {
        return values.data
            .data()[((p - layout.my_rows.first) * layout.n + q) * values.parts + part];
      };
      const auto n = static_cast<double>(layout.n);
      double excess = 0;  // over the first value, so that a row of one value keeps its bits
      for (size_t q = 0; q < layout.n; ++q) excess += at(q) / n - at(0) / n;
      const double mean = at(0) + excess;
      for (size_t q = 0; q < layout.n; ++q) {
        change = std::max(change, std::abs(at(q) - mean));
        at(q) = mean;
      }
    }
  }
  return change;
}

void warn_if_torn(const Values& values, double change, const Ranks& ranks,
                  const std::string& what) {
  double largest = 0;
  for (const double x : values.data.span()) largest = std::max(largest, std::abs(x));
  largest = ranks.max(largest);
  change = ranks.max(change);
  ranks.on_first([&] {
    if (change <= 0.01 * largest) return;
    send_warning(warning_text(what, " has values at a pole that differ by up to ",
                              rounded(change, 3), " from their mean, which replaces them; ",
                              "the data is rough there, or is a component of a vector"));
  });
}

template <Scalar T>
SharedValues resampled(const SharedValues& values, const Grid& grid) {
  return shared_values(resample(Field<T>(values), grid));
}

SharedValues with_closed_poles(const Values& values) {
  std::shared_ptr<Values> copy;
  ranks_of(values.grid).agree([&] {
    copy = std::make_shared<Values>(values.grid, values.parts);
    std::copy_n(values.data.data(), values.data.size(), copy->data.data());
    close_poles(*copy);
  });
  return copy;
}

void require_no_checkpoint(const File& file, const Dataset& dataset) {
  if (dataset.attribute_type(NC_GLOBAL, "spin_checkpoint_version") != NC_NAT) {
    fail(file.label(), " is a checkpoint; read it with Solver::load_checkpoint");
  }
}

bool has_other_component(const Dataset& dataset, const std::string& variable) {
  if (!variable.ends_with("_east") && !variable.ends_with("_north")) return false;
  const std::string other =
      variable.substr(0, variable.rfind('_')) + (variable.ends_with("_east") ? "_north" : "_east");
  return find(dataset.variables(), other) != nullptr;
}

// Over a pole, a component changes sign. So it must not be interpolated as a scalar is.
Field<double> load_component(const std::string& path, const std::string& variable,
                             NetcdfFrame frame) {
  const File file(path, File::Access::read);
  const Dataset dataset(file);
  require_no_checkpoint(file, dataset);
  const auto sources = find_sources(dataset, variable, 1, frame.index);
  require_room(sources[0], sources[0].latitudes.count, 1);
  const Grid grid = fitting_grid(sources[0].latitudes, sources[0].longitudes);
  if (!has_points_of(sources[0], grid)) {
    fail(sources[0].what,
         " is not at the points of a Grid, and spin does not interpolate a vector's components; "
         "give a function of them to sample_vector");
  }
  return Field<double>(read_in_place(dataset, sources, grid));
}

}  // namespace

SharedValues load_values(const std::string& path, const std::string& variable, size_t parts,
                         const Grid* grid, NetcdfFrame frame) {
  const Ranks& ranks = grid != nullptr ? ranks_of(*grid) : *single_rank();
  Grid target = grid != nullptr ? *grid : Grid(8);
  std::shared_ptr<Values> values;
  bool is_foreign = false;  // spin's own fields return as they were, pole errors included
  bool is_component = false;
  ranks.agree([&] {
    const File file(path, File::Access::read);
    const Dataset dataset(file);
    require_no_checkpoint(file, dataset);
    is_foreign = !is_output(dataset);
    is_component = has_other_component(dataset, variable);
    const auto sources = find_sources(dataset, variable, parts, frame.index);
    if (grid == nullptr) {
      require_room(sources[0], sources[0].latitudes.count, 1);
      target = fitting_grid(sources[0].latitudes, sources[0].longitudes);
    }
    values = has_points_of(sources[0], target) ? read_in_place(dataset, sources, target)
                                               : read_and_interpolate(dataset, sources);
  });
  if (is_foreign) {
    const double change = close_poles(*values);
    warn_if_torn(*values, change, ranks, text(in_quotes(variable), " in ", in_quotes(path)));
  } else if (is_component) {
    ranks.on_first([&] {
      send_warning(warning_text(in_quotes(variable),
                                " is read as a scalar; if it is a vector's component, it will be "
                                "wrong between the file's points, so use load_netcdf_vector"));
    });
  }

  SharedValues result = std::move(values);
  if (result->grid != target) {
    result = result->parts == 1 ? resampled<double>(result, target)
                                : resampled<std::complex<double>>(result, target);
    if (is_foreign) result = with_closed_poles(*result);  // a shortened series opens them again
  }
  return parts == 2 ? as_complex(result) : result;
}

}  // namespace spin::detail

spin::VectorField spin::load_netcdf_vector(const std::string& path, const std::string& east,
                                           const std::string& north, const Grid& grid,
                                           NetcdfFrame frame) {
  detail::Components components;
  detail::ranks_of(grid).agree([&] {
    components = {detail::load_component(path, east, frame),
                  detail::load_component(path, north, frame)};
  });
  return resample(detail::checked_vector(components), grid);
}
