// The Cahn-Hilliard equation: a mixture separates into the phases u = -1 and u = 1, whose domains
// then coarsen. The integral of u is conserved. Δ(u³) is stepped explicitly, which limits dt.
//
//   ./cahn_hilliard --html
#include <spin/app.hpp>

using namespace spin::symbols;

void model(spin::App& app) {
  const double epsilon = app.parameter("epsilon", 0.06, "The width of the interfaces");
  const double mixture = app.parameter("mixture", 0, "The mean of u");
  const auto seed = app.seed();
  const auto pde = (u_t = lap(pow<3>(u) - u - epsilon*epsilon*lap(u)));

  app.solve(pde, [&](const spin::Grid& grid) {
    return mixture + 0.1*resample(random_field(spin::Grid(64), 0.4, seed), grid);
  });
}

int main(int argc, char** argv) {
  return spin::run_app(argc, argv, model,
                       {.name = "cahn_hilliard",
                        .title = "Cahn–Hilliard",
                        .n = 192,
                        .options = {.t_end = 0.25, .dt = 5e-5},
                        .picture_times = {0, 0.05, 0.1},
                        .picture = {.min = -1, .max = 1}});
}
