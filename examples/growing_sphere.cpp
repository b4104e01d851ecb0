// Schnakenberg's Turing patterns on a sphere whose radius doubles. Growth slows the diffusion
// and dilutes both species, and the spots split to keep their spacing. The pictures show u.
//
//   ./growing_sphere --html
#include <spin/app.hpp>

using namespace spin::symbols;

void model(spin::App& app) {
  const double du = app.parameter("du", 0.25, "The diffusivity of u");
  const double dv = app.parameter("dv", 5, "The diffusivity of v");
  const double a = app.parameter("a", 0.1, "The supply of u");
  const double b = app.parameter("b", 0.9, "The supply of v");
  const double growth = app.parameter("growth", 0.005, "The rate at which the radius grows");
  const auto seed = app.seed();
  const auto radius = 4*exp(growth*t);
  const spin::System pde{u_t = du*lap(u)/pow<2>(radius) + a - u + u*u*v - 2*growth*u,
                         v_t = dv*lap(v)/pow<2>(radius) + b - u*u*v - 2*growth*v};

  app.solve(pde, [&](const spin::Grid& grid) {
    const auto noise = resample(random_field(spin::Grid(32), 1, seed), grid);
    return std::array{a + b + 0.1*noise, sample(grid, b/((a + b)*(a + b)))};
  });
}

int main(int argc, char** argv) {
  return spin::run_app(argc, argv, model,
                       {.name = "growing_sphere",
                        .title = "Growing sphere",
                        .n = 128,
                        .options = {.t_end = 150, .dt = 0.1, .tolerance = 1e-4},
                        .picture_times = {0, 50}});
}
