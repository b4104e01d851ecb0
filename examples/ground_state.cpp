// The ground state of a condensate in a lattice, by the Gross-Pitaevskii equation in imaginary
// time. The chemical potential keeps the number of atoms fixed, and the energy falls to its least.
//
// It takes under a second on one thread:  ./ground_state
#include "support/example.hpp"

int main(int argc, char** argv) {
  using namespace spin::symbols;

  const double g = 200;
  const auto potential = 20 * (cos(6 * x) + cos(6 * y) + cos(6 * z));
  const auto hamiltonian = -0.5 * lap(u) + potential * u + g * pow<3>(u);
  const auto chemical_potential = integral(u * hamiltonian) / integral(u * u);
  const auto pde = (u_t = -hamiltonian + chemical_potential * u);

  const auto start = [](const spin::Grid& grid) {
    const auto cloud = sample(grid, exp(x));
    return cloud / norm(cloud);
  };

  return example::run(argc, argv, pde, start,
                      {.name = "ground_state",
                       .title = "Ground state",
                       .n = 128,
                       .dt = 1e-3,
                       .tolerance = 1e-6,
                       .t_end = 1,
                       .picture_times = {0, 0.02}});
}
