#include <array>
#include <cstdio>
#include <fstream>

#include "problems.hpp"
#include "report.hpp"
#include "support/profile.hpp"
#include "yardsticks.hpp"

namespace bench {
namespace {

using spin::Scheme;

// In seconds, and bytes.
struct Figures {
  double step, f;
  double fft, kernel, solve;  // parts of a step, on one thread
  double set_up, memory;
};

Figures against_f(int n, const Work& work, double duration) {
  const auto times = medians({work, f_transforms(n)}, duration);
  return {times[0], times[1], 0, 0, 0, 0, 0};
}

// The clocks slow the step a little, so they give each part's share, not its time.
void split_step(const Work& step, double duration, Figures& figures) {
  using spin::detail::Work;
  spin::detail::Profile profile;
  spin::detail::active_profile = &profile;
  double total = 0;
  while (total < duration / 4) total += seconds_of(step);
  spin::detail::active_profile = nullptr;
  figures.fft = figures.step * profile[Work::fft].seconds / total;
  figures.kernel = figures.step * profile[Work::kernel].seconds / total;
  figures.solve =
      figures.step * (profile[Work::solve].seconds + profile[Work::product].seconds) / total;
}

Figures time_solver(const auto& pde, int n, const spin::Options& settings, double duration) {
  std::optional<decltype(started(pde, spin::Field<double>(), settings))> solver;
  const double set_up = seconds_of([&] { solver = started(pde, start(spin::Grid(n)), settings); });
  const Work step = [&] { solver->step(); };
  static_cast<void>(solver->state());
  const double memory = peak_memory();
  Figures figures = against_f(n, step, duration);
  figures.set_up = set_up;
  figures.memory = memory;
  if (settings.threads == 1) split_step(step, duration, figures);
  return figures;
}

class Table {
 public:
  explicit Table(const std::string& path) : csv_(path) {
    csv_ << "n,what,values,threads,step_s,f_s,step_f,fft_f,kernel_f,solve_f,movement_f,set_up_f,"
            "peak_mb\n";
    std::printf("%5s %-22s %-7s %7s %10s %7s | %6s %6s %6s %6s | %8s %7s\n", "n", "what", "values",
                "threads", "step, ms", "step, F", "FFTs", "kernel", "solve", "moving", "set-up,F",
                "peak,MB");
  }

  void add(int n, const std::string& what, const char* values, int threads, const Figures& x) {
    const double rest = x.fft > 0 ? x.step - x.fft - x.kernel - x.solve : 0;
    std::printf("%5d %-22s %-7s %7d %10.3f %7.3f |", n, what.c_str(), values, threads, 1e3 * x.step,
                x.step / x.f);
    csv_ << n << ',' << what << ',' << values << ',' << threads << ',' << x.step << ',' << x.f
         << ',' << x.step / x.f;
    for (const double part : {x.fft, x.kernel, x.solve, rest}) cell(" %6.3f", 7, part / x.f);
    std::printf(" |");
    cell(" %8.0f", 9, x.set_up / x.f);
    cell(" %7.0f", 8, x.memory / 1e6);
    std::printf("\n");
    csv_ << std::endl;
  }

 private:
  void cell(const char* format, int width, double value) {
    csv_ << ',';
    if (value == 0) {
      std::printf("%*s", width, "");
    } else {
      std::printf(format, value);
      csv_ << value;
    }
  }

  std::ofstream csv_;
};

}  // namespace

void report_steps(const Settings& settings) {
  Table table(settings.out + "/steps.csv");
  for (const int n : settings.sizes) {
    plan_f(n);
    const auto rival = [&](const char* what, const char* values, Work (*make)(int)) {
      table.add(n, what, values, 1,
                isolated([&] { return against_f(n, make(n), settings.duration); }));
    };
    rival("1D FFT floor", "complex", fft_floor);
    rival("libsharp transforms", "real", sharp_pair);
    if (n <= 1024) rival("paper's imex_bdf4", "complex", plain_step);

    for (const Scheme scheme :
         {Scheme::imex_bdf4, Scheme::lirk4, Scheme::etdrk4_cf, Scheme::etdrk4_eig}) {
      if (scheme == Scheme::etdrk4_eig && n > settings.eig_up_to) continue;
      for (const int threads : {1, 2}) {
        const auto add = [&](const char* values, const auto& pde) {
          table.add(n, to_string(scheme), values, threads, isolated([&] {
                      return time_solver(pde, n, options(threads, scheme), settings.duration);
                    }));
        };
        add("real", allen_cahn());
        scheme == Scheme::lirk4 ? add("complex", nls()) : add("complex", ginzburg_landau());
      }
    }
  }
}

}  // namespace bench
