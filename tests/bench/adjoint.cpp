// Gradients, with their forward runs.
#include "../support/flows.hpp"
#include "problems.hpp"
#include "report.hpp"

namespace bench {

void report_adjoint(const Settings& settings) {
  Targets table(settings.out + "/adjoint.csv",
                "a gradient with its run, over a plain run: one thread");
  const auto cost = [&](const auto& pde, const auto& from, spin::Options run, int steps,
                        long long stored_states = 0) {
    run.t_end = steps * run.dt;
    run.stored_states = stored_states;
    run.dt = run.tolerance > 0 ? 0 : run.dt;
    return ratio([&] { static_cast<void>(spin::Trajectory(pde, from, run).adjoint(from)); },
                 [&] { static_cast<void>(solve(pde, from, run)); }, settings.duration);
  };

  const spin::Grid grid(256);
  const spin::Field<std::complex<double>> spirals =
      sample(grid, (cos(10 * x) + cos(10 * y) + cos(10 * z)) / 3);
  const auto landau = [](const auto& a, const auto& b, const auto& r) {
    return u_t = a * lap(u) + r * u - b * u * abs2(u);
  };
  const auto plain = (u_t = 2e-3 * lap(u) + u - (1.0 + 1.5i) * u * abs2(u));
  const auto with_inputs = landau(spin::Input("a", 2e-3), spin::Input("b", 1.0 + 1.5i),
                                  spin::Input("r", spin::Field<double>(grid, 1)));
  const spin::Options fixed{.dt = 0.02, .threads = 1},
      adaptive{.dt = 0.02, .tolerance = 1e-6, .threads = 1};
  table.show("Ginzburg-Landau at n = 256, 500 steps of IMEX-BDF4", 4,
             [&] { return cost(plain, spirals, fixed, 500); });
  table.show("the same with three inputs, of which one is a field", 4,
             [&] { return cost(with_inputs, spirals, fixed, 500); });
  table.show("with no input, under a tolerance", 4,
             [&] { return cost(plain, spirals, adaptive, 250); });
  table.show("2,000 steps with 100 states", 6,
             [&] { return cost(plain, spirals, fixed, 2000, 100); });

  namespace galewsky = earth::galewsky;
  using earth::h, earth::U;
  const spin::Grid globe(128);
  const auto jet = galewsky::start(globe);
  const spin::Input g("g", earth::gravity), nu("nu", galewsky::viscosity);
  const spin::Input bottom("bottom", spin::Field<double>(globe));
  const spin::System water{
      ddt(U) = -advect(U, U) - 2 * earth::rotation * z * perp(U) - g * grad(h) - nu * lap(lap(U)),
      ddt(h) = -galewsky::depth * div(U) - div((h - bottom) * U) - nu * lap(lap(h))};
  const spin::Options hours{.dt = 0.1, .threads = 1};
  table.show("shallow water at n = 128, 200 steps", 4,
             [&] { return cost(galewsky::equations(galewsky::viscosity), jet, hours, 200); });
  table.show("the same with three inputs, of which one is a field", 4,
             [&] { return cost(water, jet, hours, 200); });
  table.show("2,000 steps with 100 states, at n = 64", 6, [&] {
    return cost(galewsky::equations(galewsky::viscosity), galewsky::start(spin::Grid(64)),
                {.dt = 0.05, .threads = 1}, 2000, 100);
  });
}

}  // namespace bench
