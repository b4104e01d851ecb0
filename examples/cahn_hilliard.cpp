// The Cahn-Hilliard equation: a mixture separates into the phases u = -1 and u = 1, whose domains
// then coarsen. The integral of u is conserved. Δ(u³) is stepped explicitly, which limits dt.
//
// It takes about 2 s on one thread:  ./cahn_hilliard
#include "support/example.hpp"

int main(int argc, char** argv) {
  using namespace spin::symbols;

  const double epsilon = 0.06;
  const auto pde = (u_t = lap(pow<3>(u) - u - epsilon * epsilon * lap(u)));

  const auto start = [](const spin::Grid& grid) {
    return 0.1 * resample(random_field(spin::Grid(64), 0.4, 1), grid);
  };

  return example::run(argc, argv, pde, start,
                      {.name = "cahn_hilliard",
                       .title = "Cahn–Hilliard",
                       .n = 192,
                       .dt = 5e-5,
                       .t_end = 0.25,
                       .picture_times = {0, 0.05, 0.1},
                       .picture = {.min = -1, .max = 1}});
}
