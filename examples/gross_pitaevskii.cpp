// The Gross-Pitaevskii equation: a repulsive condensate, held near the equator by a potential. Two
// clouds spread round that ring, meet and make interference fringes. The pictures show |u|.
//
// It takes about a second on one thread:  ./gross_pitaevskii
#include "support/example.hpp"

int main(int argc, char** argv) {
  using namespace spin::symbols;
  using namespace std::complex_literals;

  const double g = 100;
  const auto potential = 100 * z * z;
  const auto pde = (u_t = -1i * (-0.5 * lap(u) + potential * u + g * abs2(u) * u));

  const auto start = [](const spin::Grid& grid) {
    return sample(grid, exp(12 * (y - 1)) + exp(-12 * (y + 1)));
  };

  return example::run(argc, argv, pde, start,
                      {.name = "gross_pitaevskii",
                       .title = "Gross–Pitaevskii",
                       .n = 128,
                       .dt = 5e-4,
                       .t_end = 0.2,
                       .picture_times = {0, 0.1, 0.15},
                       .shown_part = example::Part::modulus});
}
