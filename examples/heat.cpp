// The heat equation, scaled so that the harmonic of degree and order l decays as exp(-t). This is
// the test of accuracy in Montanelli and Nakatsukasa's paper.
// Halving --dt divides the error by about 16.
//
// It takes under a second on one thread:  ./heat
#include <algorithm>

#include "support/example.hpp"

int main(int argc, char** argv) {
  using namespace spin::symbols;

  const example::Setup setup{.name = "heat",
                             .title = "Heat equation",
                             .n = 160,
                             .dt = 0.0125,
                             .t_end = 1,
                             .picture_times = {0}};
  return example::run_program(argc, argv, setup, [](const example::Program& program) {
    // The paper's degree, or less on a grid that would not resolve it.
    const int l = std::min(64, 2 * program.grid.n() / 5);
    const auto pde = (u_t = lap(u) / (l * (l + 1)));

    const auto start = [l](const spin::Grid& grid) { return spherical_harmonic(grid, l, l); };
    const auto exact = [&](const spin::Grid& grid, double time) {
      return std::exp(-time) * start(grid);
    };
    return example::evolve(program, pde, start, exact);
  });
}
