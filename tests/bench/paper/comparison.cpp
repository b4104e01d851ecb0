// Error against step and against computer time. The "exact" solution is on the same grid, with half
// the smallest step.
#include <chrono>
#include <limits>
#include <span>

#include "csv.hpp"
#include "experiments.hpp"
#include "problems.hpp"

namespace paper {
namespace {

using spin::Scheme;
using Clock = std::chrono::steady_clock;

constexpr int fewest_steps = 10, most_steps = 2560;
constexpr const char* header = "n,scheme,steps,relative_dt,error,seconds,setup_seconds";

double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

template <class T>
struct Outcome {
  spin::Field<T> end;
  double seconds, setup_seconds;
};

// The starting steps are charged at the rate of the later ones. What they take beyond that, for
// factors and for IMEX-BDF4's starter, is set-up.
template <class T>
Outcome<T> timed_run(const auto& equation, const spin::Field<T>& start, double t_end, Scheme scheme,
                     int steps) {
  const auto began = Clock::now();
  spin::Solver solver(equation, start, options_for(scheme, t_end / steps));
  for (int i = 0; i < starting_steps; ++i) solver.step();
  const double until_started = seconds_since(began);

  const auto started = Clock::now();
  for (int i = starting_steps; i < steps; ++i) solver.step();
  const double one_step = seconds_since(started) / (steps - starting_steps);
  return {solver.state(), steps * one_step,
          std::max(0.0, until_started - starting_steps * one_step)};
}

// A run that fails has an infinite error and no times.
template <class T>
void compare(Csv& csv, const auto& equation, const spin::Field<T>& start, double t_end,
             std::span<const Scheme> schemes, Scheme best = Scheme::etdrk4_eig) {
  const auto exact = timed_run(equation, start, t_end, best, 2 * most_steps).end;
  for (const Scheme scheme : schemes) {
    for (int steps = fewest_steps; steps <= most_steps; steps *= 2) {
      const auto record = [&](double error, double seconds, double setup_seconds) {
        csv.row(start.grid().n(), to_string(scheme), steps, 1.0 / steps, error, seconds,
                setup_seconds);
      };
      try {
        const auto run = timed_run(equation, start, t_end, scheme, steps);
        record(relative_error(run.end, exact), run.seconds, run.setup_seconds);
        if (relative_error(run.end, exact) < 1e-9 && scheme >= Scheme::rosenbrock4) break;
      } catch (const spin::Error&) {
        using Limits = std::numeric_limits<double>;
        record(Limits::infinity(), Limits::quiet_NaN(), Limits::quiet_NaN());
      }
    }
  }
}

}  // namespace

void allen_cahn(const Folder& folder) {
  Csv csv(folder / "allen_cahn.csv", header);
  compare(csv, allen_cahn_equation(), allen_cahn_start(spin::Grid(256)), 10, all_schemes);
}

// The paper's ranking at n = 128 is the reverse of that at 256.
void nls(const Folder& folder) {
  Csv csv(folder / "nls.csv", header);
  constexpr std::array schemes{Scheme::etdrk4_eig, Scheme::lirk4};
  for (const int n : {256, 128}) compare(csv, nls_equation(), nls_start(spin::Grid(n)), 1, schemes);
}

// The experiment that the paper proposes.
void barotropic(const Folder& folder) {
  using namespace spin::symbols;
  Csv csv(folder / "barotropic.csv", header);
  const spin::Grid grid(128);
  const auto start = 2 * spherical_harmonic(grid, 1, 0) + 3 * spherical_harmonic(grid, 5, 4) +
                     2 * spherical_harmonic(grid, 3, -1);
  constexpr std::array schemes{Scheme::imex_bdf4,   Scheme::lirk4,  Scheme::ark4,
                               Scheme::rosenbrock4, Scheme::epirk2, Scheme::epirk4};
  compare(csv, u_t = -jacobian(inv_lap(u), u + 80 * z), start, 0.75, schemes, Scheme::ark4);
}

}  // namespace paper
