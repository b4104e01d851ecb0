// A run as its observers see it: a driver, with all that it works on, and the state as values.
#pragma once

#include <spin/solver/run_info.hpp>

#include "solver/checkpoints.hpp"
#include "solver/driver.hpp"

namespace spin::detail {

class Simulation {
 public:
  /// Fixed steps are counted from `origin`, which is t_start or less than a step before it.
  Simulation(const Problem& problem, std::span<const SharedValues> start, const Options& options,
             std::optional<double> origin = {});

  /// The time of `state()`. With a fixed step, that can lie between two steps.
  [[nodiscard]] double time() const { return peek_time_.value_or(driver_->time()); }
  [[nodiscard]] double t_start() const { return clock_.t_start; }
  [[nodiscard]] const std::vector<SharedValues>& state();
  void set_state(std::span<const SharedValues> fields, const LayerCounts& layers);
  /// Goes on from a state at any time of the run.
  void jump_to(double t, std::span<const SharedValues> fields);
  /// The earlier of `limit` and the next stop.
  [[nodiscard]] double next_stop(double limit) const { return clock_.landing(time(), limit); }
  /// If it throws, nothing changes.
  void set(const Supply& input, const Datum& value);

  /// Whether two times differ by no more than their rounding.
  [[nodiscard]] bool same_time(double a, double b) const { return clock_.same(a, b); }

  // These are as for a Driver.
  void step();
  void aim_at(double t_end);
  bool approach(double target);
  void look();
  void require_sound() const { driver_->require_sound(); }
  [[nodiscard]] double usual_step() const { return driver_->usual_step(); }

  /// Keeps a copy of the run, which `rewind` goes back to, once.
  void mark();
  void rewind();

  /// Calls `see` with the run at a later time, within about a step, and then puts it back.
  void peek(double t, FunctionRef<void()> see);

  [[nodiscard]] const Discretisation& problem() const { return *plan_.problem; }
  [[nodiscard]] const WrittenEquation& written() const { return *plan_.problem->written; }
  [[nodiscard]] const Options& options() const { return options_; }
  [[nodiscard]] const Report& report() const { return report_; }
  [[nodiscard]] const Ranks& ranks() const { return ranks_of(dynamics_.grid()); }
  [[nodiscard]] RunInfo info(double t_end) const;
  [[nodiscard]] Topics& topics_of_observers() { return warnings_.of_observers; }
  void warn(const std::string& message);

  /// Hands a snapshot of the run to `write`.
  void save(FunctionRef<void(const Snapshot&)> write) { save_run(context(), *driver_, write); }

  /// Continues from a checkpoint. If that throws, nothing changes.
  void restore(const SnapshotSource& source);

 private:
  class Accounting;

  /// Goes on with these values of all the supplies. If it throws, nothing changes.
  void renew(std::vector<Datum> values);
  [[nodiscard]] const std::vector<Datum>& inputs() const {
    return plan_.problem->unrolled->supplies.values;
  }

  [[nodiscard]] Context context() {
    return {dynamics_, plan_, options_, clock_, report_, warnings_};
  }

  const Options options_;
  Plan plan_;
  Report report_;
  bool has_wisdom_;  // unless a file of it could not be used
  Dynamics dynamics_;
  Clock clock_;
  RunWarnings warnings_;
  std::unique_ptr<Driver> driver_;

  std::vector<SharedValues> values_;
  std::uint64_t version_of_values_ = 0, version_looked_at_ = 0;
  StoredVariables mark_;
  std::optional<Modes> peeked_;
  std::optional<double> peek_time_;
};

}  // namespace spin::detail
