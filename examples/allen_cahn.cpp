// The Allen-Cahn equation: u settles at -1 or 1, and the fronts between the two then shorten by
// their curvature. The data and times are those of Montanelli and Nakatsukasa's paper.
//
// It takes about a second on one thread:  ./allen_cahn
#include "support/example.hpp"

int main(int argc, char** argv) {
  using namespace spin::symbols;

  const double epsilon = 0.01;
  const auto pde = (u_t = epsilon * lap(u) + u - pow<3>(u));

  const auto start = [](const spin::Grid& grid) {
    return sample(grid, cos(cosh(5 * x * z) - 10 * y));
  };

  return example::run(argc, argv, pde, start,
                      {.name = "allen_cahn",
                       .title = "Allen–Cahn",
                       .n = 256,
                       .dt = 0.01,
                       .t_end = 10,
                       .picture_times = {0, 1, 2},
                       .picture = {.min = -1, .max = 1}});
}
