// The observers of `when`. A step over which a g changes sign is taken back, and the change is
// found by short steps on the side. It then serves as an output time.
#pragma once

#include <optional>
#include <spin/solver/run.hpp>
#include <vector>

#include "solver/simulation.hpp"

namespace spin::detail {

class Events {
 public:
  Events(Simulation& simulation, Watchers watchers);

  [[nodiscard]] bool empty() const { return events_.empty(); }

  void before_step();

  /// If the step has been taken back, the time to go to instead. That is infinite if no g changed
  /// its sign after all.
  [[nodiscard]] std::optional<double> after_step();

  /// Once there: the observers that are due.
  [[nodiscard]] std::vector<const Watcher*> arrive();

 private:
  struct Event {
    const Watcher* watcher;
    double sign = 0;           // of g until now, or 0 if it has none
    double time = 0, g = 0;    // where it was last seen
    double after = 0;          // g at the end of the step
    double change = HUGE_VAL;  // the time that was found
  };

  [[nodiscard]] double g_of(const Event& event);
  [[nodiscard]] double g_at(const Event& event, double t);
  [[nodiscard]] double locate(const Event& event, double end);
  void see(Event& event, double time, double g);

  Simulation& run_;
  std::vector<Event> events_;
  std::optional<size_t> revision_;
  bool starts_as_given_ = false;
};

}  // namespace spin::detail
