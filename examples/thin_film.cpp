// A viscous film on a sphere, under gravity and surface tension. It drains from the top, and
// gathers in a drop below. Its mobility u³ comes to vary a thousandfold.
//
//   ./thin_film --html
#include <spin/app.hpp>

using namespace spin::symbols;

void model(spin::App& app) {
  const double tension = app.parameter("tension", 0.02, "Surface tension, over gravity");
  const auto height = 0.6*z - 0.8*x;  // tilted, to bring the drop into view
  const auto pde = (u_t = -div(pow<3>(u)*grad(tension*(lap(u) + 2*u) - height)));

  app.solve(pde,
            [](const spin::Grid& grid) { return sample(grid, 1 + 0.3*sin(5*y + 2*x*z)); });
}

int main(int argc, char** argv) {
  return spin::run_app(argc, argv, model,
                       {.name = "thin_film",
                        .title = "Thin film",
                        .n = 128,
                        .options = {.t_end = 1, .dt = 0.01, .tolerance = 1e-5},
                        .picture_times = {0, 0.2}});
}
