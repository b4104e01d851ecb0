// Barkley's model of an excitable medium, in which the recovery variable v does not diffuse. A
// broken front curls into two spirals, on opposite sides of the sphere. The pictures show u.
//
// It takes about 3 s on one thread:  ./spiral_wave
#include "support/example.hpp"

int main(int argc, char** argv) {
  using namespace spin::symbols;

  const double a = 0.75, b = 0.02, epsilon = 0.04;
  const spin::System pde{u_t = 0.003 * lap(u) + u * (1 - u) * (u - (v + b) / a) / epsilon,
                         v_t = u - v};

  // One hemisphere is excited, and another, at right angles to it, is recovering.
  const auto start = [a](const spin::Grid& grid) {
    return std::array{sample(grid, (1 + tanh(10 * y)) / 2),
                      sample(grid, a * (1 + tanh(10 * z)) / 4)};
  };

  return example::run(argc, argv, pde, start,
                      {.name = "spiral_wave",
                       .title = "Barkley's spiral wave",
                       .n = 384,
                       .dt = 0.008,
                       .t_end = 20,
                       .picture_times = {0, 2, 6},
                       .picture = {.theta = 1.4, .min = 0, .max = 1}});
}
