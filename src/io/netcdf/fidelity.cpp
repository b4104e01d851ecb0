#include "io/netcdf/fidelity.hpp"

#include <tuple>

#include "io/netcdf/regrid.hpp"

namespace spin::detail::netcdf {
namespace {

constexpr double tolerated_miss = 0.01;  // of the range

// A grid with so many points to the file's least spacing passes through even white noise.
constexpr size_t ample_points = 4;

std::string remedy_for(const Source& source, const Grid& target) {
  const Longitudes& longitudes = source.longitudes;
  const size_t m = ample_points * finest_steps(source.latitudes.circle()),
               n = longitudes.uneven.empty() ? round_up(longitudes.count + 1, 2)
                                             : ample_points * finest_steps(longitudes.uneven);
  if (layout_of(target).m >= m && layout_of(target).n >= n)
    return "it has points that nearly coincide but differ in value, so average them first";
  return text("to keep its detail use ", a_grid("finer"), ", up to ", grid_option(std::max(n, m)),
              ", or to blur it load it with ", code_or_flags(".smooth = true", "--smooth"));
}

}  // namespace

Fidelity::Fidelity(const Plane& plane, const LoadOptions& options) : source_(plane.source) {
  if (!options.smooth && (source_.latitudes.is_stretched || !source_.longitudes.uneven.empty()))
    values_.assign(plane.values.span().begin(), plane.values.span().end());
}

bool Fidelity::check(FunctionRef<double(double, double)> loaded, double range,
                     const Grid& target) const {
  const size_t columns = source_.longitudes.count;
  double worst = 0, latitude = 0;
  for (size_t at = 0; at < values_.size(); ++at) {
    const double theta = source_.latitudes.thetas[at / columns];
    if (std::isnan(values_[at]) || theta == 0 || theta == pi) continue;  // a pole has its own check
    const double miss =
        std::abs(loaded(source_.longitudes.lambda(at % columns), theta) - values_[at]);
    if (miss > worst) std::tie(worst, latitude) = std::pair(miss, 90 - theta * 180 / pi);
  }
  if (range == 0 || worst <= tolerated_miss * range) return false;
  if (ranks_of(target).rank() == 0) {
    send_warning(warning_text(source_.what, " is unevenly spaced, and on ", grid_text(target),
                              " its values are missed by up to ", rounded(worst, 3),
                              ", at latitude ", rounded(std::round(100 * latitude) / 100 + 0.0, 4),
                              "; ", remedy_for(source_, target)),
                 source_.what + " is uneven");
  }
  return true;
}

SharedValues cut_short(const SharedValues& values, const Latitudes& latitudes, const Grid& target) {
  const Grid& own = values->grid;
  const Grid shorter(std::min(own.n(), target.n()), std::min(own.m(), target.m()));
  return with_closed_poles(*resampled(values, shorter), latitudes);
}

}  // namespace spin::detail::netcdf
