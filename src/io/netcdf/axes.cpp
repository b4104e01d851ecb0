#include "io/netcdf/axes.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "spectral/layout.hpp"
#include "support/message.hpp"

namespace spin::detail::netcdf {
namespace {

constexpr size_t fewest_latitudes = 3, fewest_longitudes = 4, most_gaussian_latitudes = 8192;
constexpr double float_rounding = std::numeric_limits<float>::epsilon();
constexpr const char* remedy = "; regrid it, for example with cdo remapbil,r360x180";

double real(size_t count) { return static_cast<double>(count); }

// How far a stored angle may be from its place. The families differ by a fifth of a step or more.
double tolerance(double step) { return std::min(0.005 * step + 360 * float_rounding, 0.05 * step); }

// Into [-180, 180].
double wrapped(double degrees) { return std::remainder(degrees, 360); }

void require_usable(std::span<const double> degrees, size_t fewest, const char* name,
                    const std::string& what) {
  if (degrees.size() < fewest) {
    fail(what, " has ", degrees.size(), " ", name, ", too few for a global grid", remedy);
  }
  for (const double angle : degrees) {
    if (std::abs(angle) < 1e6) continue;
    fail(what, " has ", angle, " among its ", name, "; correct the coordinates");
  }
}

// Whether the falling latitudes are at the colatitudes `theta(p)`.
bool lie_at(std::span<const double> degrees, double within, FunctionRef<double(size_t)> theta) {
  for (size_t p = 0; p < degrees.size(); ++p) {
    if (std::abs(90 - degrees[p] - theta(p) * 180 / pi) > within) return false;
  }
  return true;
}

// Within a fiftieth of a step.
double near_gauss_node(size_t p, size_t count) {
  return pi * (real(p) + 0.75) / (real(count) + 0.5);
}

}  // namespace

GaussNodes::GaussNodes(size_t count) : thetas(count), weights(count) {
  for (size_t p = 0; 2 * p < count; ++p) {
    double theta = near_gauss_node(p, count), slope = 1;
    for (int iteration = 0; iteration < 5; ++iteration) {  // Newton's method on P(cos θ)
      // The recurrence is for d = P_l - P_{l-1} in y = 1 - cos θ, which keeps its digits at a pole.
      const double y = 2 * std::pow(std::sin(theta / 2), 2);
      double value = 1, d = 0;
      for (size_t l = 1; l <= count; ++l) {
        d = ((real(l) - 1) * d - (2 * real(l) - 1) * y * value) / real(l);
        value += d;
      }
      slope = real(count) * (d - y * value) / std::sin(theta);
      theta -= value / slope;
    }
    thetas[count - 1 - p] = pi - theta;
    thetas[p] = theta;
    weights[p] = std::sin(theta) / slope;
    weights[count - 1 - p] = count % 2 == 0 ? -weights[p] : weights[p];
  }
}

Latitudes recognise_latitudes(std::vector<double> degrees, const std::string& what) {
  using Family = Latitudes::Family;
  require_usable(degrees, fewest_latitudes, "latitudes", what);
  const size_t count = degrees.size();
  const bool rises = degrees.front() < degrees.back();
  if (rises) std::reverse(degrees.begin(), degrees.end());
  const double step = 180 / real(count), within = tolerance(step);
  const auto is_regular = [&](double gap) {  // with `gap` steps from each pole to its nearest row
    return lie_at(degrees, within,
                  [&](size_t p) { return pi * (real(p) + gap) / (real(count) - 1 + 2 * gap); });
  };
  if (is_regular(0)) return {Family::with_poles, count, rises};
  if (is_regular(0.5)) return {Family::cell_centred, count, rises};
  if (lie_at(degrees, step / 10, [&](size_t p) { return near_gauss_node(p, count); })) {
    if (count > most_gaussian_latitudes) {
      fail(what, " has ", count, " Gaussian latitudes, over the limit of ", most_gaussian_latitudes,
           remedy);
    }
    const GaussNodes nodes(count);
    if (lie_at(degrees, within, [&](size_t p) { return nodes.thetas[p]; })) {
      return {Family::gaussian, count, rises};
    }
  }

  const auto [south, north] = std::minmax_element(degrees.begin(), degrees.end());
  const std::string range = text("its ", count, " latitudes from ", rounded(*south, 7), " to ",
                                 rounded(*north, 7), " degrees");
  if (*north > 90 + within || *south < -90 - within) {
    fail(what, " is not on a sphere: ", range, " go past a pole; correct the coordinates");
  }
  if (is_regular(1)) {
    fail(what, " is on a regular grid that lacks its poles: ", range, " stop a whole step short",
         remedy);
  }
  if (std::max(90 - *north, 90 + *south) > 1.5 * (*north - *south) / real(count - 1)) {
    fail(what, " is on a regional grid: ", range, " do not reach the poles; give a global field");
  }
  fail(what, " is on an irregular grid: ", range,
       " are not evenly spaced from pole to pole, cell-centred or Gaussian", remedy);
}

Longitudes recognise_longitudes(std::span<const double> degrees, const std::string& what) {
  require_usable(degrees, fewest_longitudes, "longitudes", what);
  const std::string range = text("its ", degrees.size(), " longitudes from ",
                                 rounded(degrees.front(), 7), " to ", rounded(degrees.back(), 7));
  double travelled = 0;
  for (size_t i = 1; i < degrees.size(); ++i) travelled += wrapped(degrees[i] - degrees[i - 1]);
  const double spacing = std::abs(travelled) / real(degrees.size() - 1);
  const bool repeats = std::abs(std::abs(travelled) - 360) <= 2 * tolerance(spacing);
  const size_t count = degrees.size() - (repeats ? 1 : 0);
  const double step = 360 / real(count), signed_step = std::copysign(step, travelled);

  // The angle nearest to zero has been rounded least.
  const auto anchor = std::min_element(
      degrees.begin(), degrees.end(), [](double a, double b) { return std::abs(a) < std::abs(b); });
  const double start = *anchor - signed_step * static_cast<double>(anchor - degrees.begin());
  double scatter = 0;
  for (size_t i = 0; i < degrees.size(); ++i) {
    scatter = std::max(scatter, std::abs(wrapped(degrees[i] - start - signed_step * real(i))));
  }
  if (scatter > 2 * tolerance(step)) {
    if (std::abs(travelled) + 1.5 * spacing < 360) {
      fail(what, " is on a regional grid: ", range,
           " degrees do not go round the sphere; give a global field");
    }
    fail(what, " is on an irregular grid: ", range,
         " degrees do not go once round the sphere in even steps", remedy);
  }

  // In steps from -180. Within rounding of a whole or half step, it is that.
  double place = (wrapped(start) + 180) / step;
  const double nearest = std::round(2 * place) / 2;
  if (std::abs(place - nearest) * step <= scatter + 1e-12) place = nearest;
  const double first = std::floor(place);
  return {count, place - first, static_cast<size_t>(first) % count, travelled < 0};
}

}  // namespace spin::detail::netcdf
