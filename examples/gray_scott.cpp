// The Gray-Scott system: the reaction u + 2v → 3v, fed with u. A patch of v splits into spots,
// which divide again and again until they cover the sphere. The pictures show v.
//
//   ./gray_scott --html
#include <spin/app.hpp>

using namespace spin::symbols;

void model(spin::App& app) {
  const double du = app.parameter("du", 4e-4, "The diffusivity of u");
  const double dv = app.parameter("dv", 2e-4, "The diffusivity of v");
  const double feed = app.parameter("feed", 0.03, "The rate at which u is fed");
  const double kill = app.parameter("kill", 0.062, "The rate at which v decays");
  const spin::System pde{u_t = du*lap(u) - u*v*v + feed*(1 - u),
                         v_t = dv*lap(v) + u*v*v - (feed + kill)*v};

  app.solve(pde, [](const spin::Grid& grid) {
    const auto patches =
        sample(grid, exp(40*(0.8*x + 0.6*z - 1)) + exp(60*(0.6*x + 0.8*y - 1)) +
                         exp(50*(-0.6*y - 0.8*z - 1)));
    return std::array{1 - 0.6*patches, 0.4*patches};
  });
}

int main(int argc, char** argv) {
  return spin::run_app(argc, argv, model,
                       {.name = "gray_scott",
                        .title = "Gray–Scott",
                        .n = 192,
                        .options = {.t_end = 4000, .dt = 1},
                        .picture_times = {0, 500, 1500},
                        .unknown = 1});
}
