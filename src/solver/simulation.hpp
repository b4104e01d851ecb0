// A state, its time, and the steps that move them on.
#pragma once

#include <spin/solver/run_info.hpp>

#include "solver/controller.hpp"
#include "solver/monitor.hpp"
#include "solver/plan.hpp"
#include "solver/snapshot.hpp"

namespace spin::detail {

class Simulation {
 public:
  Simulation(Problem problem, std::span<const SharedValues> start, const Options& options);

  /// The time of `state()`. With a fixed step, that can lie between two steps.
  [[nodiscard]] double time() const { return time_; }
  [[nodiscard]] double t_start() const { return options_.t_start; }
  [[nodiscard]] const std::vector<SharedValues>& state();

  /// Whether two times differ by no more than their rounding.
  [[nodiscard]] bool same_time(double a, double b) const;

  void step();

  /// Says where the steps will end, so that the last of them are watched.
  void aim_at(double t_end);

  /// Takes one step towards `target`, or else lands on it. Returns whether it took a step.
  bool approach(double target);

  [[nodiscard]] const Options& options() const { return options_; }
  [[nodiscard]] const Report& report() const { return report_; }
  [[nodiscard]] const Ranks& ranks() const { return ranks_of(plan_.grid); }
  [[nodiscard]] RunInfo info(double t_end) const;
  void warn(const std::string& message);

  /// Hands a snapshot of the run to `write`.
  void save(FunctionRef<void(const Snapshot&)> write);

  /// Has `read` fill a spare snapshot, and continues from it. If that throws, nothing changes.
  void restore(FunctionRef<void(const Snapshot&)> read);

 private:
  class Accounting;

  [[nodiscard]] bool is_adaptive() const { return options_.tolerance > 0; }
  [[nodiscard]] double time_of_step(double steps) const { return t_start() + steps * options_.dt; }
  void take(Step& step);
  void fixed_step();
  void step_aside(double target);
  void start_adaptive();
  void adaptive_step(double target);
  void require_progress(double h, int failures);
  [[nodiscard]] double try_step(double h, std::vector<double>& sizes);
  void moved_to(double t);
  [[noreturn]] void blow_up(const std::string& remedy) const;
  [[nodiscard]] Snapshot snapshot();
  void resumed();

  Options options_;
  Report report_;
  Plan plan_;
  Dynamics dynamics_;
  Monitor monitor_;
  std::unique_ptr<Method> method_;

  Modes u_;
  Modes spare_;  // the state between two fixed steps, or an adaptive step on trial
  bool is_aside_ = false;
  std::vector<SharedValues> state_;  // the values at time_, once asked for
  double time_, steps_ = 0, rejected_ = 0;

  // Under a tolerance.
  Controller controller_;
  Yardstick yardstick_;
  Modes error_;
  std::vector<double> sizes_;  // the norms of u_, once known
  double time_rounding_ = 0;   // what time_ lacks of the sum of the steps
  struct {
    double steps, time;
  } milestone_{0, time_};  // of the last look at the progress
};

}  // namespace spin::detail
