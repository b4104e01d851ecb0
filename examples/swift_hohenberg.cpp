// The Swift-Hohenberg equation, a model of convection: noise grows into a labyrinth of rolls of
// wavenumber k, which slowly straighten.
//
//   ./swift_hohenberg --html
#include <spin/app.hpp>

using namespace spin::symbols;

void model(spin::App& app) {
  const double r = app.parameter("r", 0.3, "The rate at which the rolls grow");
  const double k = app.parameter("k", 16, "Their wavenumber");
  const auto seed = app.seed();
  const auto one_plus_lap = [k](auto f) { return f + lap(f)/(k*k); };
  const auto pde = (u_t = r*u - one_plus_lap(one_plus_lap(u)) - pow<3>(u));

  app.solve(pde, [&](const spin::Grid& grid) {
    return 0.1*resample(random_field(spin::Grid(64), 0.3, seed), grid);
  });
}

int main(int argc, char** argv) {
  return spin::run_app(argc, argv, model,
                       {.name = "swift_hohenberg",
                        .title = "Swift–Hohenberg",
                        .n = 160,
                        .options = {.t_end = 100, .dt = 0.05},
                        .picture_times = {0, 10, 20}});
}
