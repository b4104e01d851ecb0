// Flow on a rotating sphere, stirred at random in a band of degrees. Its energy passes to larger
// scales, and collects in zonal jets. The pictures show vorticity.
//
//   ./jets --html
#include <spin/app.hpp>

using namespace spin::symbols;

void model(spin::App& app) {
  const double omega = app.parameter("omega", 4, "The rate of rotation");
  const double drag = app.parameter("drag", 0.001, "The rate of linear friction");
  const double nu = app.parameter("nu", 6e-13, "The hyperviscosity");
  const double forcing = app.parameter("forcing", 0.15, "The strength of the stirring");
  const auto band = [](double l) { return l >= 16 ? 1.0 : 0.0; };
  const auto stirring = forcing*by_degree(band, spin::noise(0.3, app.seed()));  // up to degree 20
  const auto pde = (u_t = -jacobian(inv_lap(u), u + 2*omega*z) - drag*u -
                          nu*lap(lap(lap(lap(u)))) + stirring);

  app.solve(pde, [](const spin::Grid& grid) { return sample(grid, 0); });
}

int main(int argc, char** argv) {
  return spin::run_app(argc, argv, model,
                       {.name = "jets",
                        .title = "Jets",
                        .n = 128,
                        .options = {.t_end = 800, .dt = 0.16},
                        .picture_times = {8, 80}});
}
