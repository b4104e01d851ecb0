// load_netcdf_vector. The components meet on one grid, with room for the degree that their
// Cartesian ones gain. From there those go as scalars.
#include "io/netcdf/input.hpp"
#include "io/netcdf/interpolate.hpp"
#include "io/netcdf/regrid.hpp"

namespace spin {
namespace {

using namespace detail;
using namespace detail::netcdf;

void check_pair(const Input& east, const Input& north, const Ranks& ranks) {
  const Source &a = east.first(), &b = north.first();
  if (a.what == b.what) fail(a.what, " was given as both components of a vector; name the two");
  if (a.direction == Direction::north && b.direction == Direction::east)
    fail(a.what, " is northward, and ", b.what, " eastward; give the eastward one first");
  const std::string units = keyword(east.dataset, a.variable, "units"),
                    others = keyword(north.dataset, b.variable, "units");
  if (units.empty() || others.empty() || units == others || ranks.rank() != 0) return;
  send_warning(warning_text(a.what, " is in ", units, ", but ", b.what, " in ", others,
                            "; spin converts no units, so check that they are the same"));
}

Components read_and_interpolate(const Input& east, const Input& north, const Ranks& ranks,
                                bool fills) {
  east.require_room(ranks, 14);
  north.require_room(ranks, 14);
  const Grid a = lossless_grid(east.first()), b = lossless_grid(north.first());
  const Grid common(std::max(a.n(), b.n()) + 2, std::max(a.m(), b.m()) + 2);
  Plane of_east(east.dataset, east.first(), Parity::flipped, fills),
      of_north(north.dataset, north.first(), Parity::flipped, fills);
  if (fills) fill_gaps(of_east, of_north);
  east.check_outlier(ranks, of_east.values.span());
  const auto on_common = [&](Plane& plane) {
    const auto values = std::make_shared<Values>(common, 1);
    interpolate(plane, common, values->data.data(), 1);
    values->require_finite("the interpolated field");
    return Field<double>(SharedValues(values));
  };
  return {on_common(of_east), on_common(of_north)};
}

}  // namespace

VectorField load_netcdf_vector(const std::string& east_path, const std::string& east,
                               const std::string& north_path, const std::string& north,
                               const Grid& grid, const LoadOptions& options) {
  const Ranks& ranks = ranks_of(grid);
  std::optional<Input> a, b;
  Components components;
  ranks.agree([&] {
    a.emplace(east_path, east, 1, options);
    b.emplace(north_path, north, 1, options);
    check_pair(*a, *b, ranks);
    components = a->can_stay(grid, options) && b->can_stay(grid, options)
                     ? Components{Field<double>(a->read_in_place(grid)),
                                  Field<double>(b->read_in_place(grid))}
                     : read_and_interpolate(*a, *b, ranks, options.fill_missing);
  });

  VectorField field(components);
  if (!a->is_foreign && field.grid() == grid && !options.smooth) return field;
  std::array<Field<double>, 3> xyz = cartesian_of(field);
  double tear = 0;  // rough data has some at a pole that it is only continued to
  for (Field<double>& part : xyz) {
    tear = std::max(tear, tear_at_poles(*shared_values(part), a->first().latitudes, 0.1));
    part = Field<double>(a->to_target(shared_values(part), options.smooth, grid));
  }
  if (a->is_foreign && tear > 0.01 * max_abs(field)) {
    warn(
        ranks, a->first().what, " and ", b->first().what,
        " give different vectors at a pole, and their mean replaces them; check that they are east "
        "and north, in that order");
  }
  return from_cartesian(xyz);
}

}  // namespace spin
