// Watches a run for a grid that is too coarse.
#pragma once

#include "solver/context.hpp"

namespace spin::detail {

class GridMonitor {
 public:
  explicit GridMonitor(const Context& run) : run_(run) {}

  /// Forgets the sizes of earlier states.
  void restart() { largest_.clear(); }

  /// Checks data that the user gave.
  void start(const Modes& u, double t);

  /// After every step. It looks at the spectrum on a few of them.
  void check_if_due(const Modes& u, size_t steps, double t);
  void check(const Modes& u, double t) { check(u, t, false); }

 private:
  void check(const Modes& u, double t, bool is_given);

  Context run_;
  std::vector<double> largest_;  // of each unknown's coefficients, so far
  std::vector<double> removed_;  // by the filter, in up to 32 steps
};

}  // namespace spin::detail
