#include "io/netcdf/input.hpp"

#include "io/netcdf/output_header.hpp"
#include "io/netcdf/regrid.hpp"

namespace spin::detail::netcdf {

bool is_foreign_data(const Dataset& dataset) {
  if (dataset.attribute_type(NC_GLOBAL, "spin_checkpoint_version") != NC_NAT)
    fail(dataset.label(), " is a checkpoint; ",
         code_or_flags("read it with Solver::load_checkpoint",
                       "give it to --checkpoint, with --resume"));
  return !is_output(dataset);
}

Input::Input(const std::string& path, const std::string& variable, size_t parts,
             const LoadOptions& options, NetcdfFrame frame)
    : file(path, File::Access::read),
      dataset(file),
      is_foreign(is_foreign_data(dataset)),
      sources(find_sources(dataset, variable, parts, options, frame)) {}

bool Input::can_stay(const Grid& grid, const LoadOptions& options) const {
  const Source& source = first();
  return !options.fill_missing && !options.smooth &&
         source.latitudes.family == Latitudes::Family::with_poles &&
         source.latitudes.doubled() == layout_of(grid).m && source.longitudes.uneven.empty() &&
         source.longitudes.shift == 0 && source.longitudes.count == layout_of(grid).n;
}

void Input::require_room(const Ranks& ranks, size_t rows, size_t arrays) const {
  constexpr size_t most_points = size_t{1} << 30U;
  const size_t columns = first().longitudes.size();
  if (rows * columns > most_points) {
    fail(first().what, " has ", rows, " by ", columns, " points, over the limit of ", most_points,
         "; coarsen it first");
  }
  ranks.require_memory(
      static_cast<double>(arrays * sources.size() * rows * columns * sizeof(double)),
      text("loading ", first().what), "coarsen it first");
}

void Input::require_room(const Ranks& ranks, size_t arrays) const {
  require_room(ranks, (first().latitudes.doubled() + 1) / 2, arrays);
}

SharedValues Input::read_in_place(const Grid& grid) const {
  const Range rows = layout_of(grid).my_rows;
  require_room(ranks_of(grid), rows.count, 2);
  auto values = std::make_shared<Values>(grid, sources.size());
  for (size_t part = 0; part < sources.size() && rows.count > 0; ++part)
    read_rows(dataset, sources[part], rows, values->data.data() + part, sources.size());
  return values;
}

// A row at a pole is closed first, as data; a series that is cut short opens it again.
SharedValues Input::to_target(SharedValues values, bool smooth, const Grid& target) const {
  const Latitudes& latitudes = first().latitudes;
  const bool has_pole = latitudes.thetas.front() == 0 || latitudes.thetas.back() == pi;
  if (is_foreign && has_pole && values->grid != target)
    values = with_closed_poles(*values, latitudes);
  if (smooth) values = blurred(*values, target);
  values = resampled(values, target);
  return is_foreign ? with_closed_poles(*values, latitudes) : values;
}

bool Input::check_outlier(const Ranks& ranks, std::span<const double> values) const {
  const std::optional<double> outlier = is_foreign ? outlier_in(values) : std::nullopt;
  if (outlier && ranks.rank() == 0) {
    send_warning(warning_text(first().what, " has the value ", rounded(*outlier, 7),
                              ", far beyond all its others; if that marks a gap, give it as the "
                              "variable's missing_value"),
                 first().what + " has an outlier");
  }
  return outlier.has_value();
}

}  // namespace spin::detail::netcdf
