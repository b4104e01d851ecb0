// The real harmonics (l, ±k) are √2 P cos kλ and √2 P sin kλ. So if a and b are their coefficients,
// the weight in projection.hpp is (-1)^k (a - ib)/√2, or just a for k = 0.
#include <algorithm>
#include <cmath>
#include <spin/analysis/harmonics.hpp>
#include <spin/field/calculus.hpp>
#include <tuple>

#include "analysis/projection.hpp"
#include "analysis/sizes.hpp"
#include "support/message.hpp"

namespace spin {
namespace {

using namespace detail;
using Z = std::complex<double>;

// The fraction of a norm that may be left out as rounding. A round trip loses 1e-13 at n = 1024.
constexpr double negligible_fraction = 1e-10;

// The real fields that `harmonics` holds at once, for each part: a scaled copy, the coefficients,
// their sum, the remainder, and the four of a transform.
constexpr double fields_for_harmonics = 8;

double real_over_weight(size_t k) {
  return k == 0 ? 1 : k % 2 == 0 ? std::numbers::sqrt2 : -std::numbers::sqrt2;
}

// The real or the imaginary part.
template <Scalar T>
double& part_of(T& number, size_t part) {
  return reinterpret_cast<double*>(&number)[part];
}

template <class Visit>
void for_harmonics(long long degree, const Visit& visit) {
  for (long long l = 0; l <= degree; ++l) {
    for (long long m = -l; m <= l; ++m) visit(l, m);
  }
}

// Multiplies c by 2^exponent.
template <Scalar T>
void shift_harmonics(Harmonics<T>& c, int exponent) {
  for_harmonics(c.degree(), [&](long long l, long long m) {
    for (size_t part = 0; part < parts_of<T>; ++part) {
      double& value = part_of(c(l, m), part);
      value = std::ldexp(value, exponent);
    }
  });
}

bool holds_harmonic(const Grid& grid, long long l, long long m) {
  const GridSizes needed = sizes_for_harmonic(l, m);
  return grid.n() >= needed.n && grid.m() >= needed.m;
}

// The least e such that every part of every coefficient is below 2^e. Fails if there is none.
template <Scalar T>
int exponent_of(const Harmonics<T>& c) {
  double largest = 0;
  for_harmonics(c.degree(), [&](long long l, long long m) {
    const Z value = c(l, m);
    if (!std::isfinite(value.real()) || !std::isfinite(value.imag())) {
      fail("from_harmonics was given c(", l, ", ", m, ") = ", exact(c(l, m)),
           "; the coefficients must all be finite");
    }
    largest = std::max({largest, std::abs(value.real()), std::abs(value.imag())});
  });
  int exponent = 0;
  std::frexp(largest, &exponent);
  return exponent;
}

// `unit` is c, scaled so that its squares are in range.
template <Scalar T>
void require_held(const Grid& grid, const Harmonics<T>& c, const Harmonics<T>& unit) {
  double all = 0, lost = 0, largest = 0;
  long long worst_l = 0, worst_m = 0;
  for_harmonics(c.degree(), [&](long long l, long long m) {
    const double share = std::norm(unit(l, m));
    all += share;
    if (holds_harmonic(grid, l, m)) return;
    lost += share;
    if (share > largest) std::tie(largest, worst_l, worst_m) = std::tuple(share, l, m);
  });
  const double allowed = negligible_fraction * negligible_fraction * all;
  if (lost <= allowed) return;

  long long needed = c.degree();  // the degrees above it are negligible
  for (double tail = 0; needed > 0; --needed) {
    for (long long m = -needed; m <= needed; ++m) tail += std::norm(unit(needed, m));
    if (tail > allowed) break;
  }
  fail("from_harmonics was given harmonics that ", grid_text(grid),
       " cannot hold, the largest being c(", worst_l, ", ", worst_m,
       ") = ", exact(c(worst_l, worst_m)), "; use ", grid_option(2 * needed + 2),
       " or finer, or set the degrees above ", std::min(grid.n(), grid.m()) / 2 - 1, " to zero");
}

// The sum of those harmonics that the grid holds.
template <Scalar T>
SharedValues sum_harmonics(const Grid& grid, const Harmonics<T>& c) {
  Spectrum spectrum(grid, parts_of<T>);
  const Layout& layout = spectrum.layout();
  const std::vector<Rings> rings = northern_rings(layout.m);
  const long long highest = std::min(c.degree(), grid.m() / 2);
  spectrum.for_each([&](Task task, size_t part, double* panel) {
    const auto coefficient = [&](long long l, long long m) {
      T value = holds_harmonic(grid, l, m) ? c(l, m) : 0;
      return part_of(value, part);
    };
    std::vector<Z> weights;
    for (size_t lane = 0; lane < layout.lanes_used(task.panel); ++lane) {
      const size_t k = task.panel * lanes + lane;
      const auto m = static_cast<long long>(k);
      if (m > highest) break;
      const double factor = (k == layout.n / 2 ? 2 : 1) / real_over_weight(k);
      weights.clear();
      for (long long l = m; l <= highest; ++l)
        weights.push_back(factor * Z(coefficient(l, m), m == 0 ? 0 : -coefficient(l, -m)));
      sum_order(layout, rings, k, weights, panel + 2 * lane);
    }
    spectrum.transform.forward(task, panel, panel);
  });
  return spectrum.to_values("the sum of the harmonics");
}

// The remainder is summed, since a difference of squared norms could show nothing below 1e-8.
template <Scalar T>
void warn_of_remainder(const Field<T>& f, const Harmonics<T>& c) {
  const Grid& grid = f.grid();
  const double all = norm(f), remainder = norm(f - Field<T>(sum_harmonics(grid, c)));
  if (remainder <= negligible_fraction * all) return;
  send_warning(
      warning_text("harmonics leaves out a fraction ", rounded(remainder / all, 2),
                   " of the norm, which lies above degree ", c.degree(), ", the last that ",
                   grid_text(grid), " holds in full; resample the field to Grid(",
                   friendly_size(2 * highest_degree(layout_of(grid)) + 2),
                   ") first, or if it is not resolved, compute it on ", a_grid("finer")),
      "harmonics");
}

}  // namespace

size_t detail::harmonic_count(long long degree, size_t parts) {
  if (degree < 0 || degree >= highest_wavenumber) {
    fail("Harmonics was given the degree ", degree, "; give one from 0 to ",
         highest_wavenumber - 1);
  }
  const auto count = static_cast<size_t>((degree + 1) * (degree + 1));
  const auto bytes = static_cast<double>(sizeof(double) * parts * count);
  if (bytes > slight_bytes)
    require_memory(bytes, text("a set of harmonics up to degree ", degree), "use a lower degree");
  return count;
}

int detail::harmonic_degree(size_t count) {
  return static_cast<int>(std::sqrt(static_cast<double>(count))) - 1;
}

size_t detail::harmonic_index(size_t count, long long l, long long m) {
  const int degree = harmonic_degree(count);
  if (l < 0 || l > degree) {
    fail("the harmonics have no c(", l, ", ", m, "); give a degree l from 0 to ", degree);
  }
  if (m < -l || m > l) {
    fail("the harmonics have no c(", l, ", ", m, "); give an order m from ", -l, " to ", l);
  }
  return static_cast<size_t>(l * (l + 1) + m);
}

template <Scalar T>
Harmonics<T> harmonics(const Field<T>& f) {
  const Grid& grid = f.grid();
  require_whole(grid, "harmonics");
  require_memory(fields_for_harmonics * array_bytes(layout_of(grid), parts_of<T>),
                 text("finding the harmonics of a field on ", grid_text(grid)),
                 "resample it to a smaller grid");
  const Normalised unit(*shared_values(f));
  Harmonics<T> c(std::min(grid.n(), grid.m()) / 2 - 1);
  project_orders(*unit.values, static_cast<size_t>(c.degree()), 1,
                 [&](size_t part, size_t k, OrderWeights weights) {
                   const auto m = static_cast<long long>(k);
                   long long l = m;
                   for (const Z& weight : weights) {
                     part_of(c(l, m), part) = real_over_weight(k) * weight.real();
                     if (m > 0) part_of(c(l, -m), part) = -real_over_weight(k) * weight.imag();
                     ++l;
                   }
                 });
  warn_of_remainder(Field<T>(unit.values), c);
  shift_harmonics(c, unit.exponent);
  for_harmonics(c.degree(), [&](long long l, long long m) {
    const T value = c(l, m);
    if (std::isfinite(std::real(value)) && std::isfinite(std::imag(value))) return;
    fail("the harmonic c(", l, ", ", m, ") of a field of size ", rounded(max_abs(f), 3),
         " overflows; scale the field down");
  });
  return c;
}

template <Scalar T>
Field<T> from_harmonics(const Grid& grid, const Harmonics<T>& c) {
  int exponent = 0;
  Harmonics<T> unit;
  ranks_of(grid).agree([&] {
    exponent = exponent_of(c);
    harmonic_count(c.degree(), parts_of<T>);  // checks the memory for a copy
    unit = c;
    shift_harmonics(unit, -exponent);
    require_held(grid, c, unit);
  });
  return Field<T>(
      times_power_of_two(*sum_harmonics(grid, unit), exponent, "the sum of the harmonics"));
}

template Harmonics<double> harmonics(const Field<double>&);
template Harmonics<Z> harmonics(const Field<Z>&);
template Field<double> from_harmonics(const Grid&, const Harmonics<double>&);
template Field<Z> from_harmonics(const Grid&, const Harmonics<Z>&);

}  // namespace spin
