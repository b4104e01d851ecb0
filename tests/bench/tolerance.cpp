// The schemes that adapt, by the time that they take to a given error.
#include <cmath>
#include <cstdio>
#include <fstream>

#include "problems.hpp"
#include "report.hpp"
#include "yardsticks.hpp"

namespace bench {
namespace {

using spin::Grid;
using spin::Scheme;

constexpr double wanted = 1e-8;

// The error goes nearly as the tolerance, so a few corrections find the one that gives `wanted`.
void race(std::ofstream& csv, const char* name, const auto& pde, const spin::Field<double>& from,
          double t_end, double duration) {
  const auto exact = solve(pde, from, {.t_end = t_end, .tolerance = 1e-12});
  plan_f(from.grid().n());
  for (const Scheme scheme : {Scheme::ark4, Scheme::lirk4}) {
    spin::Report report;
    spin::Options settings{
        .t_end = t_end, .tolerance = wanted, .scheme = scheme, .threads = 1, .report = &report};
    for (int i = 0; i < 3; ++i)
      settings.tolerance *= wanted * norm(exact) / norm(solve(pde, from, settings) - exact);
    const auto times =
        medians({[&] { solve(pde, from, settings); }, f_transforms(from.grid().n())}, duration);
    std::printf("%-24s %-6s %9.1e %6lld %8.1f %8.0f\n", name, to_string(scheme).c_str(),
                settings.tolerance, report.steps, 1e3 * times[0], times[0] / times[1]);
    csv << '"' << name << "\"," << to_string(scheme) << ',' << settings.tolerance << ','
        << report.steps << ',' << times[0] << ',' << times[0] / times[1] << '\n';
  }
}

}  // namespace

void report_tolerance(const Settings& settings) {
  std::ofstream csv(settings.out + "/tolerance.csv");
  csv << "problem,scheme,tolerance,steps,seconds,f\n";
  std::printf("\n%-24s %-6s %9s %6s %8s %8s\n", "to an error of 1e-8", "scheme", "tolerance",
              "steps", "ms", "F");
  const double duration = 5 * settings.duration;
  race(csv, "Allen-Cahn, n = 256", allen_cahn(), sample(Grid(256), cos(cosh(5 * x * z) - 10 * y)),
       1, duration);
  race(csv, "NLS, n = 96", nls(),
       sample(Grid(96), 2 / (2 - std::sqrt(2.0) * z) - 1) + spherical_harmonic(Grid(96), 3, 3), 1,
       duration);
  race(csv, "Cahn-Hilliard, n = 128", u_t = lap(pow<3>(u) - u - 0.01 * lap(u)),
       sample(Grid(128), 0.3 * cos(3 * x * z - 2 * y)), 0.05, duration);
}

}  // namespace bench
