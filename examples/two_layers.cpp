// Phillips's two layers of quasi-geostrophic flow, with time in days. Heating drives a shear
// between them, whose jets break into eddies, and the ground slows the lower one. The pictures show
// the upper layer's potential vorticity, less that of the planet.
//
//   ./two_layers --html
#include <Eigen/Core>
#include <spin/app.hpp>

using namespace spin::symbols;
using spin::by_layer;

void model(spin::App& app) {
  constexpr spin::Unknown<0> q("vorticity");
  const double deformation =
      app.parameter("deformation", 0.125, "Rossby's radius, over the planet's");
  const double drag = app.parameter("drag", 0.25, "On the lower layer");
  const double relaxation = app.parameter("relaxation", 0.05, "Of the shear, by heating");
  const std::uint64_t seed = app.seed();
  const double rotation = 2*std::numbers::pi, nu = 3000*std::pow(app.grid().n()/2, -8.0);

  const Eigen::Matrix2d S = Eigen::Matrix2d{{-1, 1}, {1, -1}}/(2*deformation*deformation);
  const auto psi = helmholtz(q, S);
  const auto radiative = by_layer({-0.8, 0.0})*z*z*z;  // the ψ that heating drives it to
  const auto pde =
      (ddt(q) = -jacobian(psi, q + 2*rotation*z) - by_layer({0.0, drag})*lap(psi) -
                relaxation*across(S, psi - radiative) - nu*lap(lap(lap(lap(q)))));

  app.solve(pde, [&](const spin::Grid& grid) {
    const auto stream = radiative + 0.002*spin::random_field(grid, 0.5, seed);
    return sample(grid, lap(stream) + across(S, stream));
  });
}

int main(int argc, char** argv) {
  return spin::run_app(argc, argv, model,
                       {.name = "two_layers",
                        .title = "Two layers",
                        .n = 192,
                        .options = {.t_end = 16, .dt = 0.02},
                        .picture_times = {0, 10},
                        .picture = {.theta = 0.6}});
}
