// Inputs, and data in time.
#include <numeric>

#include "problems.hpp"
#include "report.hpp"

namespace bench {

void report_inputs(const Settings& settings) {
  Targets table(settings.out + "/inputs.csv", "Allen-Cahn with a source: one thread and n = 256");
  const spin::Grid grid(256);
  const double duration = 5 * settings.duration, dt = options(1).dt;
  const auto ark4 = spin::Scheme::ark4, bdf4 = spin::Scheme::imex_bdf4;
  const auto with = [](const auto& diffusivity, const auto& source) {
    return u_t = diffusivity * lap(u) + u - pow<3>(u) + source;
  };
  const std::vector frames{sample(grid, x), sample(grid, y), sample(grid, z)};

  // So many steps at a time, which take in a knot or a set.
  const auto over_constant = [&](const auto& pde, spin::Scheme scheme, int steps,
                                 const auto& before) {
    auto changing = started(pde, start(grid), options(1, scheme));
    auto constant = started(with(0.01, frames[0]), start(grid), options(1, scheme));
    std::size_t count = 0;
    return ratio(
        [&] {
          for (int i = 0; i < steps; ++i) before(changing, count++), changing.step();
        },
        [&] {
          for (int i = 0; i < steps; ++i) constant.step();
        },
        duration);
  };
  const auto in_time = [&](spin::Scheme scheme, int steps,
                           spin::Interpolation way = spin::Interpolation::linear) {
    return [=, &over_constant] {
      const auto data =
          spin::in_time({0.0, steps * dt, 2 * steps * dt}, frames, {way, 3 * steps * dt});
      return over_constant(with(0.01, data), scheme, steps, [](auto&, std::size_t) {});
    };
  };
  table.show("ARK4 with a frame every 24 steps, over a constant field", 1.3, in_time(ark4, 24));
  table.show("the same, cubic", 1.3, in_time(ark4, 24, spin::Interpolation::cubic));
  table.show("the same, linear, with a frame in every step", 1.3, in_time(ark4, 1));
  table.show("IMEX-BDF4 with a frame every 240 steps", 1.3, in_time(bdf4, 240));
  table.show("the same with one every 24", 1.3, in_time(bdf4, 24));

  const spin::Input source("source", frames[0]);
  const spin::Input diffusivity("diffusivity", 0.01);
  table.show("ARK4 with a set of the field in every step", 2, [&] {
    return over_constant(with(diffusivity, source), ark4, 6,
                         [&](auto& solver, std::size_t k) { solver.set(source, frames[k % 3]); });
  });
  table.show("the same with a set of the diffusivity", 0, [&] {
    return over_constant(with(diffusivity, source), ark4, 6, [&](auto& solver, std::size_t k) {
      solver.set(diffusivity, k % 2 == 0 ? 0.02 : 0.01);
    });
  });

  table.show("growth in memory from frame 100 to 10,000 at n = 64, in MB", 0, [&] {
    const spin::Grid small(64);
    std::vector<double> days(10001);
    std::iota(days.begin(), days.end(), 0);
    const auto data = spin::in_time(
        days, [&](std::size_t k) { return sample(small, std::sin(static_cast<double>(k)) * x); });
    spin::Solver solver(u_t = lap(u) + data, spin::Field<double>(small), {.dt = 0.5, .threads = 1});
    solver.advance_to(100);
    const double early = peak_memory();
    solver.advance_to(10000);
    return (peak_memory() - early) / 1e6;
  });
}

}  // namespace bench
