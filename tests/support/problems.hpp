// Equations that several tests solve.
#pragma once

#include <spin/spin.hpp>

#include "support/helpers.hpp"

using namespace spin::symbols;
using namespace std::complex_literals;
using spin::Field;
using spin::Grid;
using spin::Options;
using spin::Scheme;
using spin::Solver;
using spin::System;

constexpr Scheme all_schemes[] = {Scheme::imex_bdf4,  Scheme::lirk4, Scheme::etdrk4_cf,
                                  Scheme::etdrk4_eig, Scheme::ark4,  Scheme::rosenbrock4};

/// Two smooth functions with no symmetry.
inline Field<double> pattern_a(const Grid& grid) { return sample(grid, cos(3 * x * z - 2 * y)); }
inline Field<double> pattern_b(const Grid& grid) { return sample(grid, sin(2 * x + y * z)); }

inline auto allen_cahn() { return u_t = 0.01 * lap(u) + u - pow<3>(u); }
inline Field<double> allen_cahn_start(const Grid& grid) {
  return sample(grid, cos(cosh(5 * x * z) - 10 * y));
}

inline auto nls() { return u_t = 1i * lap(u) + 1i * u * abs2(u); }
inline Field<double> nls_start(const Grid& grid) {
  return sample(grid, 2 / (2 - std::sqrt(2.0) * z) - 1) + spherical_harmonic(grid, 3, 3);
}

inline auto cahn_hilliard() { return u_t = lap(pow<3>(u) - u - 0.01 * lap(u)); }

inline auto ginzburg_landau(double alpha) {
  return u_t = alpha * lap(u) + u - (1.0 + 1.5i) * u * abs2(u);
}

inline auto gierer_meinhardt() {
  return System{u_t = 0.004 * lap(u) + u * u / v - u, v_t = 0.04 * lap(v) + u * u - v};
}
inline std::array<Field<double>, 2> gierer_meinhardt_start(const Grid& grid) {
  return {1 + 0.1 * pattern_a(grid), 1 - 0.1 * pattern_b(grid)};
}

template <class A, class B, std::size_t K>
double distance(const std::array<Field<A>, K>& a, const std::array<Field<B>, K>& b) {
  double worst = 0;
  for (std::size_t i = 0; i < K; ++i) worst = std::max(worst, distance(a[i], b[i]));
  return worst;
}

template <class T, std::size_t K>
bool same_bits(const std::array<Field<T>, K>& a, const std::array<Field<T>, K>& b) {
  return std::equal(a.begin(), a.end(), b.begin(),
                    [](const auto& f, const auto& g) { return same_bits(f, g); });
}

/// An expression's value for u = a and v = b, by way of the solver's own kernel: w_t = e from
/// w = 0, with u and v held still, has w = e at t = 1.
template <class T>
auto value_by_solver(const auto& expression, const Field<T>& a, const Field<T>& b) {
  return solve(System{u_t = 0, v_t = 0, w_t = expression}, {a, b, Field<T>(a.grid())},
               {.t_end = 1, .dt = 1, .scheme = Scheme::lirk4, .monitors = false})[2];
}

/// Two smooth vector fields with no symmetry.
inline spin::VectorField flow_a(const Grid& grid) {
  return sample(grid, 0.05 * perp(grad(pattern_a(grid))) + 0.02 * grad(pattern_b(grid)));
}
inline spin::VectorField flow_b(const Grid& grid) {
  return sample(grid, tangent(y * z, 1 + x, sin(x - y)));
}

inline double distance(const spin::VectorField& a, const spin::VectorField& b) {
  return max_abs(a - b);
}
inline bool same_bits(const spin::VectorField& a, const spin::VectorField& b) {
  return std::equal(a.east().begin(), a.east().end(), b.east().begin()) &&
         std::equal(a.north().begin(), a.north().end(), b.north().begin());
}

template <class A, class B>
double distance(const std::vector<A>& a, const std::vector<B>& b) {
  REQUIRE(a.size() == b.size());
  double worst = 0;
  for (std::size_t k = 0; k < a.size(); ++k) worst = std::max(worst, distance(a[k], b[k]));
  return worst;
}

/// With a depth of 1 + u, and enough viscosity for every scheme to take it.
constexpr spin::VectorUnknown<3> wind("wind");
inline auto damped_shallow_water(const spin::VectorField& force) {
  return System{ddt(wind) = -advect(wind, wind) - 4 * z * perp(wind) - 0.01 * grad(u) +
                            0.2 * lap(wind) + force * cos(t),
                u_t = -0.01 * div(wind) - div(u * wind) + 0.2 * lap(u)};
}
