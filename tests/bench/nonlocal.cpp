// Means, functions of the degree, and noise.
#include "problems.hpp"
#include "report.hpp"
#include "yardsticks.hpp"

namespace bench {

void report_nonlocal(const Settings& settings) {
  Targets table(settings.out + "/nonlocal.csv", "a step of Allen-Cahn: one thread and n = 1024");
  const int n = 1024;
  const double duration = 5 * settings.duration;
  const auto step = [&](const auto& pde, spin::Scheme scheme) {
    return stepping(pde, start(spin::Grid(n)), options(1, scheme));
  };
  const auto reaction = u - pow<3>(u);
  const auto bdf4 = spin::Scheme::imex_bdf4, ark4 = spin::Scheme::ark4;
  table.show("IMEX-BDF4 with a mean, over without", 1.3, [&] {
    return ratio(step(u_t = 0.01 * lap(u) + reaction - mean(reaction), bdf4),
                 step(allen_cahn(), bdf4), duration);
  });
  table.show("IMEX-BDF4 with frac_lap, in F", 1.5, [&] {
    plan_f(n);
    return ratio(step(u_t = -0.01 * frac_lap(u, 0.6) + reaction, bdf4), f_transforms(n), duration);
  });
  table.show("ARK4 with noise up to degree 100, over without", 2, [&] {
    return ratio(step(u_t = 0.01 * lap(u) + reaction + spin::noise(0.0625, 1), ark4),
                 step(allen_cahn(), ark4), duration);
  });
}

}  // namespace bench
