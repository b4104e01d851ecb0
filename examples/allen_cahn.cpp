// The Allen-Cahn equation: u settles at -1 or 1, and the fronts between the two then shorten by
// their curvature. The data and times are those of Montanelli and Nakatsukasa's paper.
//
//   ./allen_cahn --html
#include <spin/app.hpp>

using namespace spin::symbols;

void model(spin::App& app) {
  const double epsilon = app.parameter("epsilon", 0.01, "The diffusivity");
  const auto pde = (u_t = epsilon*lap(u) + u - pow<3>(u));

  app.solve(pde,
            [](const spin::Grid& grid) { return sample(grid, cos(cosh(5*x*z) - 10*y)); });
}

int main(int argc, char** argv) {
  return spin::run_app(argc, argv, model,
                       {.name = "allen_cahn",
                        .title = "Allen–Cahn",
                        .n = 256,
                        .options = {.t_end = 10, .dt = 0.01},
                        .picture_times = {0, 1, 2},
                        .picture = {.min = -1, .max = 1}});
}
