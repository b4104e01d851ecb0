#include "support/problems.hpp"

TEST_CASE("EPIRK is exact on a linear problem, in one step") {
  const Grid grid(32);
  const auto shape = spherical_harmonic(grid, 5, 3), forcing = spherical_harmonic(grid, 1, 0);
  const auto a = 2 + x * y;
  for (const Scheme scheme : {Scheme::epirk2, Scheme::epirk4}) {
    const Warnings warnings;
    const Options options{.t_end = 2, .dt = 2, .scheme = scheme};
    CHECK(distance(solve(u_t = 0.3i * lap(u) - 0.1 * u, shape, options),
                   std::exp(-0.2 - 18i) * shape) < 1e-8);
    // y' = -2y + t
    CHECK(distance(solve(a* u_t = a * (lap(u) + t * forcing), shape, options),
                   (0.75 + std::exp(-4) / 4) * forcing) < 1e-8);
    // From nothing, and in units that are far apart.
    const auto chain = solve(System{u_t = forcing, v_t = 1e40 * u, w_t = 1e-90 * v},
                             {0 * shape, 0 * shape, 0 * shape}, options);
    CHECK(distance(1e50 * chain[2], 8.0 / 6 * forcing) < 1e-8);
    CHECK(warnings.messages.empty());
  }
}

TEST_CASE("EPIRK carries a Rossby-Haurwitz wave at its exact speed") {
  const double omega = 1, rotation = 9.3, drift = (28 * omega - 2 * rotation) / 30;
  const auto wave = [&](double time) {
    return sample(Grid(32), [&](double lambda, double theta) {
      return std::cos(theta) * (2 * omega - 30 * std::pow(std::sin(theta), 4) *
                                                std::cos(4 * (lambda - drift * time)));
    });
  };
  const auto pde = (u_t = -jacobian(inv_lap(u), u + 2 * rotation * z));
  const auto error = [&](Scheme scheme, double dt) {
    return norm(solve(pde, wave(0), {.t_end = 0.5, .dt = dt, .scheme = scheme}) - wave(0.5)) /
           norm(wave(0));
  };
  CHECK(error(Scheme::epirk2, 0.01) < 1e-3);
  CHECK(error(Scheme::epirk4, 0.05) < 1e-6);
}

TEST_CASE("EPIRK warns of a long step, and refuses one that would take too many iterations") {
  const auto start = pattern_a(Grid(64));
  for (const Scheme scheme : {Scheme::epirk2, Scheme::epirk4}) {
    const Warnings warnings;
    solve(u_t = 0.1 * lap(u) + u - pow<3>(u), start, {.t_end = 2, .dt = 1, .scheme = scheme});
    CHECK(warnings.messages.size() == 1);
    CHECK_FAILS("use rosenbrock4",
                solve(u_t = 1e6 * lap(u), start, {.t_end = 1, .dt = 0.1, .scheme = scheme}));
    CHECK_FAILS("only a fixed step",
                solve(allen_cahn(), start, {.t_end = 1, .tolerance = 1e-6, .scheme = scheme}));
  }
}
