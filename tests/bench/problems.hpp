// The problems that are timed, written as a user would write them.
#pragma once

#include <spin/spin.hpp>

#include "measure.hpp"

namespace bench {

using namespace spin::symbols;
using namespace std::complex_literals;

inline auto ginzburg_landau() { return u_t = 1e-4 * lap(u) + u - (1.0 + 1.5i) * u * abs2(u); }
inline auto allen_cahn() { return u_t = 0.01 * lap(u) + u - pow<3>(u); }
inline auto nls() { return u_t = 1i * lap(u) + 1i * u * abs2(u); }
inline auto two_species() {
  return spin::System{u_t = 0.01 * lap(u) + u - pow<3>(u) - v, v_t = 0.04 * lap(v) + u - v};
}

inline spin::Field<double> start(const spin::Grid& grid) {
  return sample(grid, (cos(40 * x) + cos(40 * y) + cos(40 * z)) / 3);
}

/// The defaults, but for a step so short that no problem's pattern has time to change.
inline spin::Options options(int threads, spin::Scheme scheme = spin::Scheme::automatic) {
  return {.dt = 1e-5, .scheme = scheme, .threads = threads};
}

/// A solver that is past its starting steps.
auto started(const auto& pde, const auto& from, const spin::Options& settings) {
  spin::Solver solver(pde, from, settings);
  const int steps = solver.scheme() == spin::Scheme::imex_bdf4 ? 3 : 1;
  for (int i = 0; i < steps; ++i) solver.step();
  return solver;
}

Work stepping(const auto& pde, const auto& from, const spin::Options& settings) {
  using Solver = decltype(started(pde, from, settings));
  return [solver = std::make_shared<Solver>(started(pde, from, settings))] { solver->step(); };
}

inline double ratio(const Work& work, const Work& yardstick, double duration) {
  const auto times = medians({work, yardstick}, duration);
  return times[0] / times[1];
}

}  // namespace bench
