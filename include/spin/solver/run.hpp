// A Solver with its types erased: the entry to the compiled library.
#pragma once

#include <memory>
#include <span>
#include <spin/dsl/problem.hpp>
#include <spin/solver/observers.hpp>
#include <spin/solver/options.hpp>
#include <spin/solver/run_info.hpp>

namespace spin::detail {

class Watcher {
 public:
  explicit Watcher(const Schedule& schedule) : schedule(schedule) {}
  virtual void begin(const RunInfo& info) const = 0;

  /// Returns whether to go on.
  [[nodiscard]] virtual bool fire(double t) const = 0;

  /// The g of an event.
  [[nodiscard]] virtual double trigger(double t) const = 0;

  const Schedule& schedule;

 protected:
  ~Watcher() = default;
};

using Watchers = const std::vector<const Watcher*>&;

class Simulation;

class Run {
 public:
  Run(const Problem& problem, std::span<const SharedValues> start, const Options& options);
  Run(Run&& other) noexcept;
  Run& operator=(Run&& other) noexcept;
  ~Run();

  void step();
  bool advance_to(double t, Watchers watchers);

  void set_state(std::span<const SharedValues> state, const LayerCounts& layers);
  void set(const Supply& input, const Datum& value);

  /// To `Options::t_end`, warning of output times that lie outside the run.
  void finish(Watchers watchers);

  [[nodiscard]] double time() const;
  [[nodiscard]] const std::vector<SharedValues>& state() const;
  [[nodiscard]] const LayerCounts& layers() const;
  [[nodiscard]] Report report() const;
  [[nodiscard]] Scheme scheme() const;

  void save_checkpoint(const std::string& path) const;
  void load_checkpoint(const std::string& path);

 private:
  [[nodiscard]] Simulation& simulation() const;

  /// The same, but it fails inside an observer.
  [[nodiscard]] Simulation& to_move() const;

  std::unique_ptr<Simulation> simulation_;
  bool is_advancing_ = false;
};

std::vector<SharedValues> tendency_of(const Problem& problem, std::span<const SharedValues> state,
                                      double t);

void check_run(const Problem& problem, const Grid& grid, const Options& options);

/// Fails unless the second state, which is `what`, has the layers of the first. With no `names`,
/// the unknowns go by their places.
void require_same_layers(const LayerCounts& expected, const LayerCounts& given, const char* what,
                         std::span<const std::string> names = {});

/// Fails unless the run can reach t.
void check_target(const Simulation& simulation, double t);

/// Fails unless `t_end` is set and is not before `t_start`.
void check_end_time(const Options& options);

}  // namespace spin::detail
