// The barotropic vorticity equation: inviscid flow on a rotating planet, with time in days. The
// Rossby-Haurwitz wave of wavenumber 4 drifts east without changing shape, so the error is known.
//
// It takes about a second on one thread:  ./barotropic_vorticity
#include "support/example.hpp"

int main(int argc, char** argv) {
  using namespace spin::symbols;

  constexpr double rotation = 2 * std::numbers::pi;
  const auto pde = (u_t = -jacobian(inv_lap(u), u + 2 * rotation * z));

  const auto wave = [](const spin::Grid& grid, double time) {
    const double omega = 0.68, amplitude = 0.68, speed = (28 * omega - 2 * rotation) / 30;
    return sample(grid, [=](double lambda, double theta) {
      const double ripple = std::pow(std::sin(theta), 4) * std::cos(4 * (lambda - speed * time));
      return (2 * omega - 30 * amplitude * ripple) * std::cos(theta);
    });
  };
  const auto start = [&](const spin::Grid& grid) { return wave(grid, 0); };

  const example::Setup setup{.name = "barotropic_vorticity",
                             .title = "Barotropic vorticity",
                             .n = 64,
                             .dt = 0.005,
                             .t_end = 5,
                             .picture_times = {0, 1, 2}};
  return example::run_program(argc, argv, setup, [&](const example::Program& program) {
    return example::evolve(program, pde, start, wave);
  });
}
