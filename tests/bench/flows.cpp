// Shallow water and barotropic vorticity.
#include "../support/flows.hpp"

#include <cstdio>
#include <fstream>

#include "problems.hpp"
#include "report.hpp"
#include "yardsticks.hpp"

namespace bench {
namespace {

using spin::Grid;
namespace galewsky = earth::galewsky;

constexpr double stages = 6;

// The filter is counted, as a share of each stage.
double stage_in_f(const auto& pde, const auto& from, int n, double dt, double duration) {
  auto solver = started(pde, from, {.dt = dt, .threads = 1});
  const auto times = medians({[&] { solver.step(); }, f_transforms(n)}, duration);
  return times[0] / stages / times[1];
}

}  // namespace

void report_flows(const Settings& settings) {
  Targets table(settings.out + "/flows.csv", "flows: one thread and n = 1024, unless stated");
  const int n = 1024;
  const double duration = 5 * settings.duration;
  plan_f(n);
  const auto shallow_water = [&](double nu, double dt) {
    return [=] {
      return stage_in_f(galewsky::equations(nu), galewsky::start(Grid(n)), n, dt, duration);
    };
  };
  table.show("shallow-water stage, in F", 1.2, shallow_water(0, 0.03));
  table.show("the same with hyperviscosity", 1.2, shallow_water(galewsky::viscosity, 0.03));
  table.show("the same, inviscid, at a step that needs implicit waves", 1.2,
             shallow_water(0, 0.04));
  table.show("libsharp's transforms for that stage, in F", 0, [&] {
    const auto times = medians({sharp_shallow_water(n), f_transforms(n)}, duration);
    return times[0] / times[1];
  });
  table.show("barotropic-vorticity stage, in F", 0.55, [&] {
    return stage_in_f(u_t = -jacobian(inv_lap(u), u + 2 * z), start(Grid(n)), n, 1e-4, duration);
  });
  table.show("peak memory of shallow water, in MB", 300e-6 * n * n + 40, [&] {
    solve(galewsky::equations(galewsky::viscosity), galewsky::start(Grid(n)),
          {.t_end = 0.5, .dt = 0.04, .threads = 1}, spin::every(0.1, [](double, const auto&) {}));
    return peak_memory() / 1e6;
  });

  const int size = 320;
  plan_f(size);
  const auto jet = isolated([&] {
    spin::Solver solver(galewsky::equations(galewsky::viscosity), galewsky::start(Grid(size)),
                        {.dt = 0.2, .threads = 1});
    const Work f = f_transforms(size);
    double total = 0;
    for (int hour = 6; hour <= 144; hour += 6)
      total += seconds_of([&] { solver.advance_to(hour); }) / median(f, 0.02);
    return std::array{total, galewsky::error(std::get<0>(solver.state()))};
  });
  table.show("six days of the Galewsky jet at n = 320, in F", 10000, [&] { return jet[0]; });
  table.show("its error in the vorticity, in 1/s", 2e-7, [&] { return jet[1]; });
}

}  // namespace bench
