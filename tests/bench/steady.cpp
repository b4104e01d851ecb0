// Steady states and their modes.
#include "problems.hpp"
#include "report.hpp"
#include "yardsticks.hpp"

namespace bench {
namespace {

void report_on(Targets& table, const Settings& settings, const std::string& name, const auto& pde,
               const auto& guess_on) {
  for (const int n : {128, 256}) {
    spin::SteadyReport report;
    const spin::SteadyOptions options{.threads = 1, .report = &report};
    const auto settle = [&] { return steady_state(pde, guess_on(spin::Grid(n)), options); };
    const std::string at = name + " at n = " + std::to_string(n) + ": ";
    table.show(at + "Newton steps", 0,
               [&] { return settle(), static_cast<double>(report.newton_steps); });
    table.show(at + "Krylov iterations", 0,
               [&] { return settle(), static_cast<double>(report.iterations); });
    table.show(at + "the same for ten modes", 0, [&] {
      static_cast<void>(growth_modes(pde, settle(), 10, options));
      return static_cast<double>(report.iterations);
    });
    if (n != 128) continue;
    table.show(at + "the state, in F", 2000, [&] {
      plan_f(n);
      return ratio(settle, f_transforms(n), settings.duration);
    });
    table.show(at + "ten modes, in F", 50000, [&] {
      plan_f(n);
      const auto state = settle();
      const auto modes = [&] { static_cast<void>(growth_modes(pde, state, 10, options)); };
      return ratio(modes, f_transforms(n), settings.duration);
    });
  }
}

}  // namespace

void report_steady(const Settings& settings) {
  Targets table(settings.out + "/steady.csv", "steady states: one thread");
  report_on(table, settings, "a tilted front", u_t = 0.1 * lap(u) + u - pow<3>(u),
            [](const spin::Grid& grid) { return sample(grid, tanh(2.2 * (0.6 * x + 0.8 * z))); });
  report_on(table, settings, "twelve spots",
            u_t = 0.05 * u - (u + lap(u) / 21 + lap(lap(u)) / 1764) + u * u - pow<3>(u),
            [](const spin::Grid& grid) {
              return 1.3 * spherical_harmonic(grid, 6, 0) + 1.5 * spherical_harmonic(grid, 6, 5);
            });
}

}  // namespace bench
