#include <algorithm>
#include <cstdlib>
#include <spin/analysis/harmonics.hpp>

#include "analysis/legendre.hpp"
#include "analysis/sizes.hpp"
#include "field/geometry.hpp"
#include "support/message.hpp"

namespace spin {
namespace {

using namespace detail;

void check_harmonic(const Grid& grid, long long l, long long m) {
  const std::string call = text("spherical_harmonic was given l = ", l, ", m = ", m);
  if (l < 0) fail(call, "; give a degree l from 0 up");
  if (m < -l || m > l) fail(call, "; give an order m from ", -l, " to ", l);
  if (l >= highest_wavenumber) {
    fail(call, ", which is too fine for any grid; give a degree l below ", highest_wavenumber);
  }
  const auto [n_needed, m_needed] = sizes_for_harmonic(l, m);
  if (grid.n() >= n_needed && grid.m() >= m_needed) return;
  fail(call, ", which ", grid_text(grid), " cannot hold; use Grid(", std::max(n_needed, 8LL), ", ",
       std::max(m_needed, 8LL), ") or finer");
}

// P on this rank's rows.
std::vector<double> profile(const Layout& layout, size_t degree, size_t order) {
  const Legendre legendre(order, degree);
  const Range mine = layout.my_rows;
  std::vector<double> values(mine.count);
  for (const Rings& rings : northern_rings(layout.m)) {
    Rings::Numbers last{};
    legendre.walk(rings, [&](size_t, const Rings::Numbers& p) { last = p; });
    for (size_t r = 0; r < rings.rows.count; ++r) {
      const size_t north = rings.rows.first + r, south = layout.rows - 1 - north;
      const bool odd = (degree - order) % 2 == 1;
      const double value = odd && north == south ? 0 : last[r];
      if (mine.contains(south)) values[south - mine.first] = odd ? -value : value;
      if (mine.contains(north)) values[north - mine.first] = value;
    }
  }
  return values;
}

}  // namespace

Field<double> spherical_harmonic(const Grid& grid, long long l, long long m) {
  check_harmonic(grid, l, m);
  const Geometry& geometry = geometry_of(grid);
  const auto order = static_cast<size_t>(std::abs(m));
  const std::vector<double> legendre = profile(geometry.layout, static_cast<size_t>(l), order);

  // kλ_q = λ_kq - (k - 1)π, so the grid's own tables give the wave without a rounded product.
  const std::vector<double>& table = m < 0 ? geometry.sin_lambda : geometry.cos_lambda;
  const double factor = (order % 2 == 1 ? 1 : -1) * (m == 0 ? 1 : std::numbers::sqrt2);
  std::vector<double> wave(table.size());
  for (size_t q = 0; q < wave.size(); ++q) wave[q] = factor * table[order * q % wave.size()];

  return make_field<double>(grid, "the harmonic", [&](GridRow row, std::span<double> values) {
    for (size_t q = 0; q < values.size(); ++q) values[q] = legendre[row.local] * wave[q];
  });
}

}  // namespace spin
