// Decaying turbulence on a rotating sphere. Eddies merge until they feel the rotation, and then
// draw out into zonal jets. `solenoidal` stands for the pressure. The pictures show vorticity.
//
//   ./turbulence --html
#include <spin/app.hpp>

using namespace spin::symbols;

void model(spin::App& app) {
  constexpr spin::VectorUnknown<0> U("velocity");
  const double omega = app.parameter("omega", 25, "The rate of rotation");
  const double nu = app.parameter("nu", 2e-6, "The hyperviscosity");
  const auto seed = app.seed();
  const auto pde =
      (ddt(U) = solenoidal(-advect(U, U) - 2*omega*z*perp(U)) - nu*lap(lap(U)));

  app.solve(pde, [&](const spin::Grid& grid) {
    const spin::Grid coarse(64);
    const auto eddies = sample(coarse, perp(grad(random_field(coarse, 0.5, seed))));
    return resample(eddies/std::sqrt(mean(dot(eddies, eddies))), grid);
  });
}

int main(int argc, char** argv) {
  return spin::run_app(argc, argv, model,
                       {.name = "turbulence",
                        .title = "Turbulence",
                        .n = 256,
                        .options = {.t_end = 4, .dt = 0.005},
                        .picture_times = {0, 1},
                        .part = spin::Part::curl});
}
