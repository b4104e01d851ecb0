// The complex Ginzburg-Landau equation: a regular pattern breaks up into spiral waves. This is the
// run in the introduction of Montanelli and Nakatsukasa's paper. The pictures show Re u.
//
//   ./ginzburg_landau --html
#include <spin/app.hpp>

using namespace spin::symbols;
using namespace std::complex_literals;

void model(spin::App& app) {
  const double epsilon = app.parameter("epsilon", 1e-4, "The diffusivity");
  const double beta = app.parameter("beta", 1.5, "How the frequency falls with the amplitude");
  const auto pde = (u_t = epsilon*lap(u) + u - (1.0 + beta*1i)*u*abs2(u));

  // Three plane waves, turned by π/8 about the y axis.
  app.solve(pde, [](const spin::Grid& grid) {
    const double c = std::cos(std::numbers::pi/8), s = std::sin(std::numbers::pi/8);
    return sample(grid, (cos(40*(c*x - s*z)) + cos(40*y) + cos(40*(s*x + c*z)))/3);
  });
}

int main(int argc, char** argv) {
  return spin::run_app(argc, argv, model,
                       {.name = "ginzburg_landau",
                        .title = "Ginzburg–Landau",
                        .n = 1024,
                        .options = {.t_end = 100, .dt = 0.1},
                        .picture_times = {0, 10, 20},
                        .picture = {.min = -1, .max = 1}});
}
