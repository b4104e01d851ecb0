#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "problems.hpp"
#include "report.hpp"
#include "support/cpu.hpp"
#include "yardsticks.hpp"

namespace bench {
namespace {

using spin::Grid;

// The monitors work on a few steps of each cycle, so their cost is how far the mean step exceeds
// the median. Two solvers would differ by more than that, from where their arrays happen to lie.
double cost_of_monitors(int n) {
  constexpr std::size_t cycle = 128, rounds = 7;
  const Work step = stepping(ginzburg_landau(), start(Grid(n)), options(1));
  std::array<std::array<double, rounds>, cycle> times{};
  for (std::size_t i = 0; i < cycle * rounds; ++i) times[i % cycle][i / cycle] = seconds_of(step);
  std::vector<double> typical;
  for (auto& samples : times) {
    std::sort(samples.begin(), samples.end());
    typical.push_back(samples[rounds / 2]);
  }
  std::sort(typical.begin(), typical.end());
  return std::accumulate(typical.begin(), typical.end(), 0.0) / cycle / typical[cycle / 2] - 1;
}

double growth_of_memory(const spin::Options& settings) {
  spin::Solver solver(u_t = 0.1 * lap(u) + sin(t) * x - pow<3>(u), sample(Grid(32), z), settings);
  const auto run = [&](int steps) {
    for (int i = 0; i < steps; ++i) {
      solver.step();
      if (i % 100 == 0) static_cast<void>(solver.state());
    }
    return present_memory();
  };
  run(1000);  // the first look at the gauge takes memory too
  const double before = run(1000);
  return run(100000) - before;
}

}  // namespace

void report_sizes(const Settings& settings) {
  Targets table(settings.out + "/sizes.csv",
                "a point of a complex IMEX-BDF4 step, over one at n = 1024");
  const auto step = [](int n) { return stepping(ginzburg_landau(), start(Grid(n)), options(1)); };
  for (int n = 500; n <= 1500; n += 2) {
    if (2'048LL * 729 * 625 % n != 0) continue;  // it has a prime factor above 5
    table.show("n = " + std::to_string(n), 1.3, [&] {
      return ratio(step(n), step(1024), 2 * settings.duration) * 1024 * 1024 / n / n;
    });
  }
}

void report_targets(const Settings& settings) {
  Targets table(settings.out + "/targets.csv", "one thread and n = 1024, unless stated");
  const int n = 1024;
  const double duration = 5 * settings.duration;
  const auto from = [](int size) { return start(Grid(size)); };
  plan_f(n);

  const auto in_f = [&](const auto& pde) {
    return
        [&, pde] { return ratio(stepping(pde, from(n), options(1)), f_transforms(n), duration); };
  };
  table.show("IMEX-BDF4 step, complex, in F", 0.33, in_f(ginzburg_landau()));
  table.show("IMEX-BDF4 step, real, in F", 0.16, in_f(allen_cahn()));
  table.show("LIRK4 step, complex, in F", 2.2, in_f(nls()));
  table.show("the complex step with AVX2 alone, in F", 0.45, [&] {
    spin::detail::set_vector_width(4);
    return in_f(ginzburg_landau())();
  });
  table.show("IMEX-BDF4 step, Cahn-Hilliard, in F", 0.42,
             in_f(u_t = lap(pow<3>(u) - u - 0.0036 * lap(u))));
  table.show("IMEX-BDF4 step, Kuramoto-Sivashinsky, in F", 0.42,
             in_f(u_t = -0.01 * lap(u) - 1e-4 * lap(lap(u)) - 0.005 * dot(grad(u), grad(u))));
  table.show("two real unknowns, over one", 2.2, [&] {
    return ratio(stepping(two_species(), std::array{from(n), from(n)}, options(1)),
                 stepping(allen_cahn(), from(n), options(1)), duration);
  });
  for (const int size : {n, 512, 256}) {
    table.show("speed on two threads, over one, n = " + std::to_string(size), size == n ? 1.8 : 1,
               [&] {
                 return ratio(stepping(ginzburg_landau(), from(size), options(1)),
                              stepping(ginzburg_landau(), from(size), options(2)), duration);
               });
  }
  const char* kernels[] = {"Ginzburg-Landau", "with exp", "with tanh"};
  for (std::size_t i = 0; i < 3; ++i) {
    table.show(std::string("kernel over a hand-written loop: ") + kernels[i], 1.1,
               [&] { return kernel_ratios(settings.duration)[i]; });
  }
  table.show("sampling, set-up and three starting steps, in F", 60, [&] {
    return ratio([&] { started(ginzburg_landau(), from(n), options(1)); }, f_transforms(n),
                 duration);
  });
  table.show("peak memory of a complex run with outputs between steps, in MB", 130e-6 * n * n + 40,
             [&] {
               const auto first = from(n);
               solve(ginzburg_landau(), first, {.t_end = 1, .dt = 0.1, .threads = 1},
                     spin::every(0.25, [](double, const auto&) {}));
               return peak_memory() / 1e6;
             });
  const auto large = isolated([&] {
    const Work step = stepping(ginzburg_landau(), from(settings.largest), options(1));
    const double memory = peak_memory();
    return std::array{ratio(step, stepping(ginzburg_landau(), from(n), options(1)), duration),
                      memory};
  });
  const double side = settings.largest, area = side * side / (n * n);
  const std::string largest = "n = " + std::to_string(settings.largest);
  table.show("step at " + largest + ", over n^2 log n scaled up from 1024", 1,
             [&] { return large[0] / (area * std::log(side) / std::log(n)); });
  table.show("peak memory at " + largest + ", in bytes over n^2", 130,
             [&] { return large[1] / (side * side); });
  table.show("step at 1e-310, over a step at 1", 1, [&] {
    const auto pde = (u_t = 0.01 * lap(u) - u - pow<3>(u));
    return ratio(stepping(pde, 1e-310 * from(n), options(1)), stepping(pde, from(n), options(1)),
                 duration);
  });
  table.show("cost of the monitors, as a fraction of the run", 0.03,
             [&] { return cost_of_monitors(n); });
  table.show("growth of memory over 100,000 fixed steps, n = 32, in bytes", 0,
             [] { return growth_of_memory({.dt = 0.01}); });
  table.show("growth of memory over 100,000 adaptive steps, n = 32, in bytes", 0,
             [] { return growth_of_memory({.tolerance = 1e-7}); });
}

}  // namespace bench
