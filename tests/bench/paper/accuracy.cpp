// The Laplacian against closed forms: Poisson's equation and the heat equation, up to the highest
// wavenumber that the grid holds.
#include "csv.hpp"
#include "experiments.hpp"
#include "problems.hpp"

namespace paper {
namespace {

constexpr int n = 128, highest = n / 2;

// (a + b cos θ) sinˡθ cos lλ: harmonics of degrees l and l + 1.
spin::Field<double> two_harmonics(const spin::Grid& grid, int l, double a, double b) {
  return sample(grid, [=](double lambda, double theta) {
    return (a + b * std::cos(theta)) * std::pow(std::sin(theta), l) * std::cos(l * lambda);
  });
}

}  // namespace

void poisson(const Folder& folder) {
  Csv csv(folder / "poisson.csv", "l,error,pole_error");
  const spin::Grid grid(n);
  for (int l = 1; l <= highest; ++l) {
    const auto u = spin::poisson(two_harmonics(grid, l, l * (l + 1), (l + 1) * (l + 2)));
    csv.row(l, relative_error(u, two_harmonics(grid, l, -1, -1)), pole_error(u));
  }
}

void heat(const Folder& folder) {
  using namespace spin::symbols;
  Csv csv(folder / "heat.csv", "steps,dt,error,pole_error");
  const auto start = spherical_harmonic(spin::Grid(n), highest, highest);
  for (int steps = 10; steps <= 1280; steps *= 2) {
    spin::Options options = options_for(spin::Scheme::imex_bdf4, 1.0 / steps);
    options.t_end = 1;
    const auto end = solve(u_t = lap(u) / (highest * (highest + 1)), start, options);
    csv.row(steps, options.dt, relative_error(end, std::exp(-1.0) * start), pole_error(end));
  }
}

}  // namespace paper
