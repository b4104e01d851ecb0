// Watches a run for a grid that is too coarse and a step that is too large, and keeps its report.
#pragma once

#include <spin/solver/options.hpp>

#include "schemes/method.hpp"
#include "solver/yardstick.hpp"
#include "spectral/measures.hpp"

namespace spin::detail {

class Monitor {
 public:
  Monitor(Dynamics& dynamics, const Options& options, Report& report);

  /// Takes the unknowns' sizes from a new state, and drops any estimate that is under way.
  void measure(const Modes& u);

  /// That, and a check of the initial data.
  void start(const Modes& u, double t);

  /// The steps will pause or end when there have been this many.
  void aim_at(size_t steps) { last_ = steps; }

  /// Around each fixed step. Now and then they ask it for an error estimate, and judge that.
  void before(Step& step, const Method& method);
  void after(const Step& step);

  /// After every step. It looks at the spectrum on a few of them.
  void check_resolution_if_due(const Modes& u, size_t steps, double t);
  void check_resolution(const Modes& u, double t);

  /// Adds to the report, and tells the user from one rank.
  void warn(const std::string& message);

 private:
  [[nodiscard]] std::vector<Peaks> peaks_of(const Modes& u) const;

  Dynamics& dynamics_;
  const Options& options_;
  Report& report_;
  Modes error_;
  size_t first_ = 0, span_ = 0;  // the steps of the latest estimate
  size_t last_ = 0;
  Yardstick norms_, peaks_;
  bool warned_of_grid_ = false, warned_of_step_ = false, at_start_ = true;
};

}  // namespace spin::detail
