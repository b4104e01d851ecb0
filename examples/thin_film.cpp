// A viscous film on a sphere, under gravity and surface tension. It drains from the top, and
// gathers in a drop below. Its mobility u³ comes to vary a thousandfold.
//
// It takes about a second on one thread:  ./thin_film
#include "support/example.hpp"

int main(int argc, char** argv) {
  using namespace spin::symbols;

  const double tension = 0.02;
  const auto height = 0.6 * z - 0.8 * x;  // tilted, to bring the drop into view
  const auto pde = (u_t = -div(pow<3>(u) * grad(tension * (lap(u) + 2 * u) - height)));

  const auto start = [](const spin::Grid& grid) {
    return sample(grid, 1 + 0.3 * sin(5 * y + 2 * x * z));
  };

  return example::run(argc, argv, pde, start,
                      {.name = "thin_film",
                       .title = "Thin film",
                       .n = 128,
                       .dt = 0.01,
                       .tolerance = 1e-5,
                       .t_end = 1,
                       .picture_times = {0, 0.2}});
}
