// The parts of the benchmark. Each prints its table, and writes the same as CSV.
#pragma once

#include <string>
#include <vector>

namespace bench {

struct Settings {
  std::vector<int> sizes{256, 512, 768, 1024, 2048, 4096};
  int eig_up_to = 512;
  int largest = 8192;
  double duration = 0.4;
  std::string out = "out/bench";
};

/// Every scheme and yardstick at every size.
void report_steps(const Settings& settings);

/// The figures that spin has targets for, at n = 1024.
void report_targets(const Settings& settings);

/// ARK4 against LIRK4, under a tolerance.
void report_tolerance(const Settings& settings);

/// spin's kernel over a hand-written loop's time: for Ginzburg-Landau, and with exp and tanh.
std::vector<double> kernel_ratios(double duration);

}  // namespace bench
