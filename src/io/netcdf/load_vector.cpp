// load_netcdf_vector. The components meet on one grid, with room for the degree that their
// Cartesian ones gain. From there those go as scalars.
#include "analysis/interpolant.hpp"
#include "field/compass.hpp"
#include "io/netcdf/fidelity.hpp"
#include "io/netcdf/input.hpp"
#include "io/netcdf/interpolate.hpp"
#include "io/netcdf/regrid.hpp"

namespace spin {
namespace detail::netcdf {
namespace {

void check_pair(const Input& east, const Input& north, const Ranks& ranks) {
  const Source &a = east.first(), &b = north.first();
  if (a.what == b.what) fail(a.what, " was given as both components of a vector; name the two");
  if (a.direction == Direction::north && b.direction == Direction::east)
    fail(a.what, " is northward, and ", b.what, " eastward; give the eastward one first");
  const std::string units = keyword(east.dataset, a.variable, "units"),
                    others = keyword(north.dataset, b.variable, "units");
  if (units.empty() || others.empty() || units == others || ranks.rank() != 0) return;
  send_warning(warning_text(a.what, " is in ", units, ", but ", b.what, " in ", others,
                            "; spin converts no units, so check that they are the same"),
               a.what + " has other units");
}

Components read_and_interpolate(const Input& east, const Input& north, const Grid& target,
                                const LoadOptions& options, std::vector<Fidelity>& fidelities) {
  const Ranks& ranks = ranks_of(target);
  const bool fills = options.fill_missing;
  east.require_room(ranks, 14);
  north.require_room(ranks, 14);
  const Grid a = working_grid(east.first(), target, options, 2),
             b = working_grid(north.first(), target, options, 2);
  const Grid common(std::max(a.n(), b.n()), std::max(a.m(), b.m()));
  Plane of_east(east.dataset, east.first(), Parity::flipped, fills),
      of_north(north.dataset, north.first(), Parity::flipped, fills);
  for (const Plane* plane : {&of_east, &of_north}) fidelities.emplace_back(*plane, options);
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

using Cartesian = std::array<Field<double>, 3>;

// Returns whether it warned.
bool check_poles(const Cartesian& xyz, const Source& east, const Source& north, double least,
                 const Ranks& ranks) {
  if (least == 0) return false;
  const std::string both = text(east.what, " and ", north.what);
  if (winds_round_a_pole(*shared_values(xyz[0]), *shared_values(xyz[1]), east.latitudes, least)) {
    warn(
        ranks, both,
        " give different vectors at a pole, and their mean replaces them; check that they are east "
        "and north, in that order");
    return true;
  }
  double tear = 0;
  for (const Field<double>& part : xyz)
    tear = std::max(tear, tear_at_poles(*shared_values(part), east.latitudes));
  if (tear <= least) return false;
  warn(ranks, both, " give vectors at a pole that differ by up to ", rounded(tear, 3),
       " from their mean, which replaces them");
  return true;
}

void check_fidelity(const Cartesian& xyz, const std::vector<Fidelity>& fidelities, double range,
                    const Grid& target) {
  if (std::ranges::none_of(fidelities, &Fidelity::is_needed)) return;
  const auto loaded = [&](size_t i) {
    return Interpolant(*cut_short(shared_values(xyz[i]), fidelities[0].latitudes(), target));
  };
  const std::array parts{loaded(0), loaded(1), loaded(2)};
  for (size_t i = 0; i < 2; ++i) {
    const auto component = [&](double lambda, double theta) {
      const Compass frame(std::cos(lambda), std::sin(lambda), std::cos(theta), std::sin(theta));
      const auto part = [&](size_t j) { return parts[j]({lambda, theta}).real(); };
      return i == 0 ? along(frame.east, Xyz{part(0), part(1), 0})
                    : along(frame.north, Xyz{part(0), part(1), part(2)});
    };
    if (fidelities[i].check(component, range, target)) return;
  }
}

}  // namespace

VectorField load_components(const std::string& east_path, const std::string& east,
                            const std::string& north_path, const std::string& north,
                            const Grid& grid, const LoadOptions& options,
                            const LoadOptions& north_options) {
  const Ranks& ranks = ranks_of(grid);
  std::optional<Input> a, b;
  Components components;
  std::vector<Fidelity> fidelities;
  ranks.agree([&] {
    a.emplace(east_path, east, 1, options);
    b.emplace(north_path, north, 1, north_options);
    check_pair(*a, *b, ranks);
    components = a->can_stay(grid, options) && b->can_stay(grid, options)
                     ? Components{Field<double>(a->read_in_place(grid)),
                                  Field<double>(b->read_in_place(grid))}
                     : read_and_interpolate(*a, *b, grid, options, fidelities);
  });

  VectorField field(components);
  if (!a->is_foreign && field.grid() == grid && !options.smooth) return field;
  Cartesian xyz = cartesian_of(field);
  const double largest = max_abs(field);
  if (!a->is_foreign || !check_poles(xyz, a->first(), b->first(), 0.01 * largest, ranks))
    ranks.agree([&] { check_fidelity(xyz, fidelities, largest, grid); });
  for (Field<double>& part : xyz)
    part = Field<double>(a->to_target(shared_values(part), options.smooth, grid));
  return from_cartesian(xyz);
}

}  // namespace detail::netcdf

VectorField load_netcdf_vector(const std::string& east_path, const std::string& east,
                               const std::string& north_path, const std::string& north,
                               const Grid& grid, const LoadOptions& options) {
  return detail::netcdf::load_components(east_path, east, north_path, north, grid, options,
                                         options);
}

}  // namespace spin
