// The reference values are by Legendre-Galerkin and Newton's method.
#pragma once

#include "support/problems.hpp"

inline auto fronts() { return u_t = 0.1 * lap(u) + u - pow<3>(u); }
inline constexpr double front_at_the_pole = 0.989206331346;
inline const std::vector<Z> front_rates{0.10824999,  0,           0,          -0.32299745,
                                        -0.32299745, -0.85818547, -0.85818547};

inline Field<double> constant(const Grid& grid, double value) {
  return sample(grid, value + 0 * z);
}

/// The largest difference from the expected rates, which are in order.
double rate_error(const auto& modes, const std::vector<Z>& expected) {
  REQUIRE(modes.size() <= expected.size());
  double worst = 0;
  for (std::size_t i = 0; i < modes.size(); ++i) {
    const Z rate = modes[i].rate;  // the members of a multiple pair may come in any order
    worst = std::max({worst, std::abs(rate.real() - expected[i].real()),
                      std::abs(std::abs(rate.imag()) - std::abs(expected[i].imag()))});
  }
  return worst;
}

/// The rates of each degree, 2l + 1 times, in order.
std::vector<Z> by_dispersion(const auto& rates_at, int first = 0) {
  std::vector<Z> all;
  for (int l = first; l < 30; ++l) {
    for (const Z rate : rates_at(l * (l + 1.0))) all.insert(all.end(), 2 * l + 1, rate);
  }
  std::stable_sort(all.begin(), all.end(), [](Z a, Z b) { return a.real() > b.real() + 1e-12; });
  return all;
}

/// Those of the matrix (a, b; c, d).
inline std::array<Z, 2> eigenvalues(double a, double b, double c, double d) {
  const Z root = std::sqrt(Z((a - d) * (a - d) / 4 + b * c));
  return {(a + d) / 2 + root, (a + d) / 2 - root};
}
