#include "io/netcdf/plane.hpp"

#include <cmath>
#include <complex>

namespace spin::detail::netcdf {
namespace {

// A row's wavenumber 1, and the amplitude of all that it varies by.
std::pair<std::complex<double>, double> first_wave(const Plane& plane, size_t p) {
  const Longitudes& longitudes = plane.source.longitudes;
  const auto row = plane.values.span().subspan(p * longitudes.count, longitudes.count);
  const auto share = 1 / static_cast<double>(row.size());
  const double unit = plane.high / 2 - plane.low / 2;
  double mean = 0, square = 0;
  for (const double x : row) mean += share * x;
  std::complex<double> wave;
  for (size_t q = 0; q < row.size(); ++q) {
    const double x = (row[q] - mean) / unit;
    wave += 2 * share * x * std::polar(1.0, longitudes.lambda(q));
    square += 2 * share * x * x;
  }
  return {wave, std::sqrt(square)};
}

}  // namespace

Plane::Plane(const Dataset& dataset, const Source& source, Parity parity, bool allows_gaps)
    : source(source), parity(parity), values(source.latitudes.count() * source.longitudes.count) {
  const Range stored = source.latitudes.stored;
  const std::span<double> all = values.span();
  if (stored.count < source.latitudes.count()) std::fill(all.begin(), all.end(), std::nan(""));
  read_rows(dataset, source, {0, stored.count}, &all[stored.first * source.longitudes.count], 1,
            allows_gaps);
  for (const double x : all) {
    low = std::fmin(low, x);
    high = std::fmax(high, x);
  }
}

std::optional<double> outlier_in(std::span<const double> values) {
  if (values.empty()) return {};
  const auto [least, most] = std::minmax_element(values.begin(), values.end());
  for (const double suspect : {*least, *most}) {
    double low = HUGE_VAL, high = -HUGE_VAL;
    for (const double x : values) {
      low = x != suspect ? std::min(low, x) : low;
      high = x != suspect ? std::max(high, x) : high;
    }
    if (high > low && std::max(low - suspect, suspect - high) > 10 * (high - low)) return suspect;
  }
  return {};
}

// In a scalar, wavenumber 1 is an odd function of the distance from the pole. So an odd cubic
// through the second and third rows gives it on the first. In a component it is even.
bool Plane::turns_round_a_pole() const {
  const std::vector<double>& thetas = source.latitudes.thetas;
  if (thetas.size() < 8 || low == high) return false;
  for (const bool is_south : {false, true}) {
    std::array<std::complex<double>, 3> waves;
    std::array<double, 3> at{};
    double whole = 0;
    for (size_t i = 3; i-- > 0;) {
      const size_t p = is_south ? thetas.size() - 1 - i : i;
      std::tie(waves[i], whole) = first_wave(*this, p);
      at[i] = std::sin(thetas[p]);
    }
    const double t = (at[0] * at[0] - at[1] * at[1]) / (at[2] * at[2] - at[1] * at[1]);
    const double as_even = std::abs(waves[0] - ((1 - t) * waves[1] + t * waves[2])),
                 as_odd = std::abs(waves[0] -
                                   at[0] * ((1 - t) * waves[1] / at[1] + t * waves[2] / at[2]));
    if (as_odd > 0.02 && as_odd > 4 * as_even && std::abs(waves[0]) > 0.95 * whole) return true;
  }
  return false;
}

}  // namespace spin::detail::netcdf
