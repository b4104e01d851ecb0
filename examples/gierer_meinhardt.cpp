// The Gierer-Meinhardt system: an activator u, and an inhibitor v that spreads much faster.
// Turing's instability turns the uniform state into evenly spaced spots. The pictures show u.
//
// It takes about a second on one thread:  ./gierer_meinhardt
#include "support/example.hpp"

int main(int argc, char** argv) {
  using namespace spin::symbols;

  const double tau = 0.5;
  const spin::System pde{u_t = 0.002 * lap(u) + u * u / v - u,
                         v_t = (0.03 * lap(v) + u * u - v) / tau};

  const auto start = [](const spin::Grid& grid) {
    const auto noise = resample(random_field(spin::Grid(64), 0.4, 1), grid);
    return std::array{1 + 0.05 * noise, spin::Field<double>(grid, 1)};
  };

  return example::run(argc, argv, pde, start,
                      {.name = "gierer_meinhardt",
                       .title = "Gierer–Meinhardt",
                       .n = 192,
                       .dt = 0.05,
                       .t_end = 100,
                       .picture_times = {0, 10, 20}});
}
