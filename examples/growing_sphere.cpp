// Schnakenberg's Turing patterns on a sphere whose radius doubles. Growth slows the diffusion
// and dilutes both species, and the spots split to keep their spacing. The pictures show u.
//
// It takes about two seconds on one thread:  ./growing_sphere
#include "support/example.hpp"

int main(int argc, char** argv) {
  using namespace spin::symbols;

  const double growth = 0.005;
  const auto radius = 4 * exp(growth * t);
  const spin::System pde{
      u_t = 0.25 * lap(u) / pow<2>(radius) + 0.1 - u + u * u * v - 2 * growth * u,
      v_t = 5 * lap(v) / pow<2>(radius) + 0.9 - u * u * v - 2 * growth * v};

  const auto start = [](const spin::Grid& grid) {
    return std::array{1 + 0.1 * resample(random_field(spin::Grid(32), 1, 1), grid),
                      sample(grid, 0.9)};
  };

  return example::run(argc, argv, pde, start,
                      {.name = "growing_sphere",
                       .title = "Growing sphere",
                       .n = 128,
                       .dt = 0.1,
                       .tolerance = 1e-4,
                       .t_end = 150,
                       .picture_times = {0, 50}});
}
