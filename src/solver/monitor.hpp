// Watches a run for a grid that is too coarse and a step that is too large, and keeps its report.
#pragma once

#include <spin/solver/options.hpp>

#include "schemes/method.hpp"
#include "solver/yardstick.hpp"

namespace spin::detail {

class Monitor {
 public:
  Monitor(Dynamics& dynamics, const Options& options, Report& report);

  /// Around each fixed step. Now and then they ask it for an error estimate, and judge that.
  void before(Step& step, const Method& method);
  void after(const Step& step);

  /// After every step. It looks at the spectrum on a few of them.
  void check_resolution_if_due(const Modes& u, size_t steps, double t);
  void check_resolution(const Modes& u, double t);

  /// Drops an estimate that is under way, since the steps will not be consecutive.
  void interrupt() { span_ = 0; }

  /// Adds to the report, and tells the user from one rank.
  void warn(const std::string& message);

 private:
  Dynamics& dynamics_;
  const Options& options_;
  Report& report_;
  Modes error_;
  size_t first_ = 0, span_ = 0;  // the steps of the estimate under way
  Yardstick norms_, peaks_;
  bool warned_of_grid_ = false, warned_of_step_ = false, has_checked_grid_ = false;
};

}  // namespace spin::detail
