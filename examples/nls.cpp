// The focusing nonlinear Schrödinger equation, from a breather plus a spherical harmonic, as in
// Montanelli and Nakatsukasa's paper. It is dispersive, so spin takes LIRK4.
// The pictures show Re u.
//
//   ./nls --html
#include <spin/app.hpp>

using namespace spin::symbols;
using namespace std::complex_literals;

void model(spin::App& app) {
  const double g = app.parameter("g", 1, "The nonlinearity, which focuses if it is positive");
  const auto pde = (u_t = 1i*lap(u) + g*1i*u*abs2(u));

  app.solve(pde, [](const spin::Grid& grid) {
    return sample(grid, 2/(2 - std::sqrt(2.0)*z) - 1) + spherical_harmonic(grid, 3, 3);
  });
}

int main(int argc, char** argv) {
  return spin::run_app(argc, argv, model,
                       {.name = "nls",
                        .title = "Nonlinear Schrödinger",
                        .n = 128,
                        .options = {.t_end = 1, .dt = 1e-3},
                        .picture_times = {0, 0.3, 0.6}});
}
