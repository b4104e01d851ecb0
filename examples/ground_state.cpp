// The ground state of a condensate in a lattice, by the Gross-Pitaevskii equation in imaginary
// time. The chemical potential keeps the number of atoms fixed, and the energy falls to its least.
//
//   ./ground_state --html
#include <spin/app.hpp>

using namespace spin::symbols;

void model(spin::App& app) {
  const double g = app.parameter("g", 200, "The strength of the repulsion");
  const double depth = app.parameter("depth", 20, "That of the lattice");
  const auto potential = depth*(cos(6*x) + cos(6*y) + cos(6*z));
  const auto hamiltonian = -0.5*lap(u) + potential*u + g*pow<3>(u);
  const auto chemical_potential = integral(u*hamiltonian)/integral(u*u);
  const auto pde = (u_t = -hamiltonian + chemical_potential*u);

  app.solve(pde, [](const spin::Grid& grid) {
    const auto cloud = sample(grid, exp(x));
    return cloud/norm(cloud);
  });
}

int main(int argc, char** argv) {
  return spin::run_app(argc, argv, model,
                       {.name = "ground_state",
                        .title = "Ground state",
                        .n = 128,
                        .options = {.t_end = 1, .dt = 1e-3, .tolerance = 1e-6},
                        .picture_times = {0, 0.02}});
}
