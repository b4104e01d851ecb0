// The focusing nonlinear Schrödinger equation, from a breather plus a spherical harmonic, as in
// Montanelli and Nakatsukasa's paper. It is dispersive, so spin takes LIRK4.
// The pictures show Re u.
//
// It takes about a second on one thread:  ./nls
#include "support/example.hpp"

int main(int argc, char** argv) {
  using namespace spin::symbols;
  using namespace std::complex_literals;

  const auto pde = (u_t = 1i * lap(u) + 1i * u * abs2(u));

  const auto start = [](const spin::Grid& grid) {
    return sample(grid, 2 / (2 - std::sqrt(2.0) * z) - 1) + spherical_harmonic(grid, 3, 3);
  };

  return example::run(argc, argv, pde, start,
                      {.name = "nls",
                       .title = "Nonlinear Schrödinger",
                       .n = 128,
                       .dt = 1e-3,
                       .t_end = 1,
                       .picture_times = {0, 0.3, 0.6}});
}
