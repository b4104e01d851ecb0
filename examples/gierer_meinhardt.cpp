// The Gierer-Meinhardt system: an activator u, and an inhibitor v that spreads much faster.
// Turing's instability turns the uniform state into evenly spaced spots. The pictures show u.
//
//   ./gierer_meinhardt --html
#include <spin/app.hpp>

using namespace spin::symbols;

void model(spin::App& app) {
  const double du = app.parameter("du", 0.002, "The diffusivity of the activator");
  const double dv = app.parameter("dv", 0.03, "The diffusivity of the inhibitor");
  const double tau = app.parameter("tau", 0.5, "The inhibitor's time scale");
  const auto seed = app.seed();
  const spin::System pde{u_t = du*lap(u) + u*u/v - u, v_t = (dv*lap(v) + u*u - v)/tau};

  app.solve(pde, [&](const spin::Grid& grid) {
    const auto noise = resample(random_field(spin::Grid(64), 0.4, seed), grid);
    return std::array{1 + 0.05*noise, spin::Field<double>(grid, 1)};
  });
}

int main(int argc, char** argv) {
  return spin::run_app(argc, argv, model,
                       {.name = "gierer_meinhardt",
                        .title = "Gierer–Meinhardt",
                        .n = 192,
                        .options = {.t_end = 100, .dt = 0.05},
                        .picture_times = {0, 10, 20}});
}
