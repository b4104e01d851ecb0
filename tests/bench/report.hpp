// The parts of the benchmark. Each prints its table, and writes the same as CSV.
#pragma once

#include <cstdio>
#include <fstream>
#include <string>
#include <vector>

#include "measure.hpp"

namespace bench {

struct Settings {
  std::vector<int> sizes{256, 512, 768, 1024, 2048, 4096};
  int eig_up_to = 512;
  int largest = 8192;
  double duration = 0.4;
  std::string out = "out/bench";
};

/// A table of figures beside their targets.
class Targets {
 public:
  Targets(const std::string& path, const char* heading) : csv_(path) {
    csv_ << "what,measured,target\n";
    std::printf("\n%-66s %9s %9s\n", heading, "measured", "target");
  }

  /// Measures in a process of its own. A target of 0 is none.
  void show(const std::string& what, double target, const auto& measure) {
    const double value = isolated(measure);
    std::printf(target > 0 ? "%-66s %9.3g %9.3g\n" : "%-66s %9.3g\n", what.c_str(), value, target);
    csv_ << '"' << what << "\"," << value << ',' << target << std::endl;
  }

 private:
  std::ofstream csv_;
};

/// Every scheme and yardstick at every size.
void report_steps(const Settings& settings);

/// The figures that spin has targets for, at n = 1024.
void report_targets(const Settings& settings);

/// Likewise, for the sizes that data comes in.
void report_sizes(const Settings& settings);

/// Likewise, for shallow water and barotropic vorticity.
void report_flows(const Settings& settings);

/// Likewise, for variable coefficients.
void report_stiff(const Settings& settings);

/// Likewise, for terms that are not local.
void report_nonlocal(const Settings& settings);

/// Likewise, for steady states and their modes.
void report_steady(const Settings& settings);

/// Likewise, for inputs and data in time.
void report_inputs(const Settings& settings);

/// Likewise, for layers.
void report_layers(const Settings& settings);

/// Likewise, for gradients.
void report_adjoint(const Settings& settings);

/// ARK4 against LIRK4, under a tolerance.
void report_tolerance(const Settings& settings);

/// spin's kernel over a hand-written loop's time: for Ginzburg-Landau, and with exp and tanh.
std::vector<double> kernel_ratios(double duration);

}  // namespace bench
