// Variable coefficients.
#include "problems.hpp"
#include "report.hpp"
#include "yardsticks.hpp"

namespace bench {

void report_stiff(const Settings& settings) {
  using spin::Grid;
  Targets table(settings.out + "/stiff.csv", "variable coefficients: one thread, tolerance 1e-6");
  const auto ripples = [](int n) { return sample(Grid(n), sin(1 + 2 * x * y - 3 * z)); };
  table.show("(2 + z)*lap(u) to t = 0.5 at n = 128, in F", 0, [&] {
    plan_f(128);
    const auto run = [&] {
      solve(u_t = (2 + z) * lap(u), ripples(128), {.t_end = 0.5, .tolerance = 1e-6, .threads = 1});
    };
    return ratio(run, f_transforms(128), settings.duration);
  });

  const auto contrast = (u_t = div(exp(std::log(300.0) * (1 + 0.6 * x + 0.8 * z) / 2) * grad(u)));
  for (const int n : {128, 512}) {
    spin::Report report;
    const auto solve_it = [&] {
      solve(contrast, ripples(n),
            {.t_end = 0.5, .tolerance = 1e-6, .threads = 1, .report = &report});
    };
    const std::string name = "a contrast of 300 at n = " + std::to_string(n);
    table.show(name + ": iterations a solve", 20, [&] {
      solve_it();
      return static_cast<double>(report.iterations) / static_cast<double>(report.solves);
    });
    if (n == 128) continue;
    table.show(name + ": a step, in F", 0, [&] {
      plan_f(n);
      const double seconds = seconds_of(solve_it);
      return seconds / static_cast<double>(report.steps) /
             median(f_transforms(n), settings.duration);
    });
  }
}

}  // namespace bench
