// The complex Ginzburg-Landau equation: a regular pattern breaks up into spiral waves. This is the
// run in the introduction of Montanelli and Nakatsukasa's paper. The pictures show Re u.
//
// It takes about 8 s on one thread:  ./ginzburg_landau
#include "support/example.hpp"

int main(int argc, char** argv) {
  using namespace spin::symbols;
  using namespace std::complex_literals;

  const auto pde = (u_t = 1e-4 * lap(u) + u - (1.0 + 1.5i) * u * abs2(u));

  // Three plane waves, turned by π/8 about the y axis.
  const auto start = [](const spin::Grid& grid) {
    const double c = std::cos(std::numbers::pi / 8), s = std::sin(std::numbers::pi / 8);
    return sample(grid, (cos(40 * (c * x - s * z)) + cos(40 * y) + cos(40 * (s * x + c * z))) / 3);
  };

  return example::run(argc, argv, pde, start,
                      {.name = "ginzburg_landau",
                       .title = "Ginzburg–Landau",
                       .n = 1024,
                       .dt = 0.1,
                       .t_end = 100,
                       .picture_times = {0, 10, 20},
                       .picture = {.min = -1, .max = 1}});
}
