// load_netcdf: from the file's grid to a grid that loses nothing, and then to the caller's.
#include <cmath>
#include <spin/field/calculus.hpp>

#include "io/netcdf/interpolate.hpp"
#include "io/netcdf/output_header.hpp"
#include "io/netcdf/regrid.hpp"

namespace spin::detail {
namespace {

using namespace netcdf;

constexpr size_t most_points = size_t{1} << 30U;

// A field in its file.
struct Input {
  Input(const std::string& path, const std::string& variable, size_t parts,
        const LoadOptions& options, NetcdfFrame frame = {})
      : file(path, File::Access::read), dataset(file), is_foreign(!is_output(dataset)) {
    if (dataset.attribute_type(NC_GLOBAL, "spin_checkpoint_version") != NC_NAT)
      fail(file.label(), " is a checkpoint; read it with Solver::load_checkpoint");
    sources = find_sources(dataset, variable, parts, options, frame);
  }

  [[nodiscard]] const Source& first() const { return sources[0]; }

  [[nodiscard]] bool has_points_of(const Grid& grid) const {
    const Source& source = first();
    return source.latitudes.family == Latitudes::Family::with_poles &&
           source.latitudes.doubled() == layout_of(grid).m && source.longitudes.uneven.empty() &&
           source.longitudes.shift == 0 && source.longitudes.count == layout_of(grid).n;
  }

  // Before anything of the frame's size is allocated.
  void require_room(const Ranks& ranks, size_t rows, size_t arrays) const {
    const size_t columns = first().longitudes.size();
    if (rows * columns > most_points) {
      fail(first().what, " has ", rows, " by ", columns, " points, over the limit of ", most_points,
           "; coarsen it first");
    }
    ranks.require_memory(
        static_cast<double>(arrays * sources.size() * rows * columns * sizeof(double)),
        text("loading ", first().what), "coarsen it first");
  }

  void require_room_for_all(const Ranks& ranks, size_t arrays) const {
    require_room(ranks, (first().latitudes.doubled() + 1) / 2, arrays);
  }

  // This rank's rows, if it has the points of `grid`.
  [[nodiscard]] SharedValues read_in_place(const Grid& grid) const {
    const Range rows = layout_of(grid).my_rows;
    require_room(ranks_of(grid), rows.count, 3);
    auto values = std::make_shared<Values>(grid, sources.size());
    for (size_t part = 0; part < sources.size() && rows.count > 0; ++part)
      read_rows(dataset, sources[part], rows, values->data.data() + part, sources.size());
    return values;
  }

  File file;
  Dataset dataset;
  bool is_foreign;  // spin's own fields return as they were, pole errors included
  std::vector<Source> sources;
};

// What the file's own values say.
struct Findings {
  std::vector<std::pair<double, double>> ranges;  // by part, unless they were read in place
  bool turns_round_a_pole = false;
};

SharedValues read_and_interpolate(const Input& input, Parity parity, bool fills, const Grid& grid,
                                  Findings& findings) {
  const size_t parts = input.sources.size();
  auto values = std::make_shared<Values>(grid, parts);
  for (size_t part = 0; part < parts; ++part) {
    Plane plane(input.dataset, input.sources[part], parity, fills);
    findings.ranges.emplace_back(plane.low, plane.high);
    findings.turns_round_a_pole = findings.turns_round_a_pole || plane.turns_round_a_pole();
    interpolate(plane, grid, values->data.data() + part, parts);
  }
  values->require_finite("the interpolated field");
  return values;
}

void warn(const Ranks& ranks, const Printable auto&... parts) {
  ranks.on_first([&] { send_warning(warning_text(parts...)); });
}

double largest_in(const Values& values) {
  double largest = 0;
  for (size_t part = 0; part < values.parts; ++part) {
    const auto [low, high] = range_of(values, part);
    largest = std::max({largest, -low, high});
  }
  return largest;
}

// A row at a pole is closed first, as data; a series that is cut short opens it again.
SharedValues to_target(SharedValues values, const Input& input, bool smooth, const Grid& target) {
  const Latitudes& latitudes = input.first().latitudes;
  const bool has_pole = latitudes.thetas.front() == 0 || latitudes.thetas.back() == pi;
  if (input.is_foreign && has_pole && values->grid != target)
    values = with_closed_poles(*values, latitudes);
  if (smooth) values = blurred(*values, target);
  values = resampled(values, target);
  return input.is_foreign ? with_closed_poles(*values, latitudes) : values;
}

// What blurring leaves beyond the data's range is only the grid's error.
SharedValues clamped(const Values& values, const Findings& findings) {
  auto copy = std::make_shared<Values>(values.grid, values.parts);
  for (size_t at = 0; at < values.data.size(); ++at) {
    const auto [low, high] = findings.ranges[at % values.parts];
    copy->data.data()[at] = std::clamp(values.data.data()[at], low, high);
  }
  return copy;
}

// Smooth data has peaks between its points too, but it is resolved.
void warn_of_overshoot(const Input& input, const SharedValues& lossless, const Values& result,
                       const Findings& findings) {
  if (findings.ranges.size() != 1 || input.first().latitudes.count() < 8) return;
  const auto [low, high] = findings.ranges[0];
  const auto [least, most] = range_of(result, 0);
  const double room = 0.05 * (high - low) + 1e-12 * std::max(-low, high);
  if (least >= low - room && most <= high + room) return;
  const Field<double> whole(lossless);
  if (resolution_error(whole - (low / 2 + high / 2)) < 1e-4) return;
  warn(ranks_of(result.grid), input.first().what, " is rough: its values go from ", rounded(low, 4),
       " to ", rounded(high, 4), ", but between its points from ", rounded(least, 4), " to ",
       rounded(most, 4), "; to keep it within its range, load it with .smooth = true");
}

}  // namespace

SharedValues load_values(const std::string& path, const std::string& variable, size_t parts,
                         const Grid* grid, const LoadOptions& options, NetcdfFrame frame) {
  const Ranks& ranks = grid != nullptr ? ranks_of(*grid) : *single_rank();
  Grid target = grid != nullptr ? *grid : Grid(8);
  std::optional<Input> input;
  SharedValues values;
  Findings findings;
  ranks.agree([&] {
    input.emplace(path, variable, parts, options, frame);
    if (grid == nullptr) {
      input->require_room_for_all(ranks, 1);
      target = fitting_grid(input->first());
    }
    if (input->has_points_of(target) && !options.fill_missing && !options.smooth) {
      values = input->read_in_place(target);
      return;
    }
    input->require_room_for_all(ranks, 7);
    values = read_and_interpolate(*input, Parity::natural, options.fill_missing,
                                  lossless_grid(input->first()), findings);
  });

  const Source& source = input->first();
  const double tear = input->is_foreign ? tear_at_poles(*values, source.latitudes) : 0;
  const bool is_torn = tear > 0 && tear > 0.01 * largest_in(*values);
  const bool may_be_component =
      source.is_component || (input->is_foreign && findings.turns_round_a_pole);
  if (is_torn) {
    warn(ranks, source.what, " has values at a pole that differ by up to ", rounded(tear, 3),
         " from their mean, which replaces them; if it is a vector's component, use "
         "load_netcdf_vector");
  } else if (may_be_component) {
    warn(ranks, source.what, " seems to be a vector's component, and as a scalar it will be wrong ",
         "near the poles; use load_netcdf_vector");
  }

  SharedValues result = to_target(values, *input, options.smooth, target);
  if (options.smooth) result = clamped(*result, findings);
  if (input->is_foreign && !is_torn && !may_be_component)
    warn_of_overshoot(*input, values, *result, findings);
  return parts == 2 ? as_complex(result) : result;
}

}  // namespace spin::detail

// The components meet on one grid, with room for the degree that their Cartesian ones gain. From
// there those go as scalars.
spin::VectorField spin::load_netcdf_vector(const std::string& east_path, const std::string& east,
                                           const std::string& north_path, const std::string& north,
                                           const Grid& grid, const LoadOptions& options) {
  using namespace detail;
  const Ranks& ranks = ranks_of(grid);
  std::array<std::optional<Input>, 2> inputs;
  std::array<SharedValues, 2> parts;
  ranks.agree([&] {
    const Input &a = inputs[0].emplace(east_path, east, 1, options),
                &b = inputs[1].emplace(north_path, north, 1, options);
    if (a.first().what == b.first().what)
      fail(a.first().what, " was given as both components of a vector; name the two");
    const std::string units = keyword(a.dataset, a.first().variable, "units"),
                      others = keyword(b.dataset, b.first().variable, "units");
    if (!units.empty() && !others.empty() && units != others && ranks.rank() == 0) {
      send_warning(warning_text(a.first().what, " is in ", units, ", but ", b.first().what, " in ",
                                others,
                                "; spin converts no units, so check that they are the same"));
    }
    if (a.has_points_of(grid) && b.has_points_of(grid) && !options.fill_missing &&
        !options.smooth) {
      parts = {a.read_in_place(grid), b.read_in_place(grid)};
      return;
    }
    a.require_room_for_all(ranks, 14);
    b.require_room_for_all(ranks, 14);
    const Grid of_a = lossless_grid(a.first()), of_b = lossless_grid(b.first());
    const Grid common(std::max(of_a.n(), of_b.n()) + 2, std::max(of_a.m(), of_b.m()) + 2);
    Findings findings;
    for (const size_t i : {0U, 1U})
      parts[i] =
          read_and_interpolate(*inputs[i], Parity::flipped, options.fill_missing, common, findings);
  });

  VectorField field(Components{Field<double>(parts[0]), Field<double>(parts[1])});
  const Input& input = *inputs[0];
  if (!input.is_foreign && field.grid() == grid && !options.smooth) return field;
  std::array<Field<double>, 3> xyz = cartesian_of(field);
  double tear = 0;
  for (Field<double>& part : xyz) {
    tear = std::max(tear, tear_at_poles(*shared_values(part), input.first().latitudes));
    part = Field<double>(to_target(shared_values(part), input, options.smooth, grid));
  }
  if (input.is_foreign && !options.fill_missing && tear > 0.01 * max_abs(field)) {
    warn(
        ranks, input.first().what, " and ", inputs[1]->first().what,
        " give vectors at a pole that differ by up to ", rounded(tear, 3),
        " from their mean, which replaces them; check that they are east and north, in that order");
  }
  return from_cartesian(xyz);
}
