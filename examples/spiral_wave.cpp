// Barkley's model of an excitable medium, in which the recovery variable v does not diffuse. A
// broken front curls into two spirals, on opposite sides of the sphere. The pictures show u.
//
//   ./spiral_wave --html
#include <spin/app.hpp>

using namespace spin::symbols;

void model(spin::App& app) {
  const double a = app.parameter("a", 0.75, "Sets the length of an excitation");
  const double b = app.parameter("b", 0.02, "The threshold is b/a");
  const double epsilon = app.parameter("epsilon", 0.04, "The time scale of u");
  const double diffusivity = app.parameter("diffusivity", 0.003, "That of u");
  const spin::System pde{u_t = diffusivity*lap(u) + u*(1 - u)*(u - (v + b)/a)/epsilon,
                         v_t = u - v};

  // One hemisphere is excited, and another, at right angles to it, is recovering.
  app.solve(pde, [a](const spin::Grid& grid) {
    return std::array{sample(grid, (1 + tanh(10*y))/2),
                      sample(grid, a*(1 + tanh(10*z))/4)};
  });
}

int main(int argc, char** argv) {
  return spin::run_app(argc, argv, model,
                       {.name = "spiral_wave",
                        .title = "Barkley's spiral wave",
                        .n = 384,
                        .options = {.t_end = 20, .dt = 0.008},
                        .picture_times = {0, 2, 6},
                        .picture = {.theta = 1.4, .min = 0, .max = 1}});
}
