// The paper's two nonlinear problems, and its settings.
#pragma once

#include <array>
#include <cmath>
#include <spin/spin.hpp>

namespace paper {

inline constexpr std::array all_schemes{spin::Scheme::etdrk4_cf, spin::Scheme::etdrk4_eig,
                                        spin::Scheme::imex_bdf4, spin::Scheme::lirk4};

/// The steps that IMEX-BDF4 leaves to its starter. By then every scheme has made its factors.
inline constexpr int starting_steps = 3;

/// One thread, the paper's starter, and no work beyond the scheme's own.
inline spin::Options options_for(spin::Scheme scheme, double dt) {
  return {
      .dt = dt,
      .scheme = scheme,
      .threads = 1,
      .starter = scheme == spin::Scheme::imex_bdf4 ? spin::Scheme::etdrk4_cf : spin::Scheme::lirk4,
      .monitors = false};
}

template <class T>
double relative_error(const spin::Field<T>& f, const spin::Field<T>& exact) {
  return norm(f - exact) / norm(exact);
}

inline auto allen_cahn_equation() {
  using namespace spin::symbols;
  return u_t = 0.01 * lap(u) + u - pow<3>(u);
}

inline spin::Field<double> allen_cahn_start(const spin::Grid& grid) {
  using namespace spin::symbols;
  return sample(grid, cos(cosh(5 * x * z) - 10 * y));
}

inline auto nls_equation() {
  using namespace spin::symbols;
  using namespace std::complex_literals;
  return u_t = 1i * lap(u) + 1i * u * abs2(u);
}

/// A breather with A = B = 1, plus Y₃³.
inline spin::Field<std::complex<double>> nls_start(const spin::Grid& grid) {
  using namespace spin::symbols;
  return sample(grid, 2 / (2 - std::sqrt(2.0) * z) - 1) + spherical_harmonic(grid, 3, 3);
}

}  // namespace paper
