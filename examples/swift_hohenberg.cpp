// The Swift-Hohenberg equation, a model of convection: noise grows into a labyrinth of rolls of
// wavenumber k, which slowly straighten.
//
// It takes about a second on one thread:  ./swift_hohenberg
#include "support/example.hpp"

int main(int argc, char** argv) {
  using namespace spin::symbols;

  const double r = 0.3, k = 16;
  const auto one_plus_lap = [k](auto f) { return f + lap(f) / (k * k); };
  const auto pde = (u_t = r * u - one_plus_lap(one_plus_lap(u)) - pow<3>(u));

  const auto start = [](const spin::Grid& grid) {
    return 0.1 * resample(random_field(spin::Grid(64), 0.3, 1), grid);
  };

  return example::run(argc, argv, pde, start,
                      {.name = "swift_hohenberg",
                       .title = "Swift–Hohenberg",
                       .n = 160,
                       .dt = 0.05,
                       .t_end = 100,
                       .picture_times = {0, 10, 20}});
}
