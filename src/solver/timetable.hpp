// The times at which an observer is due.
#pragma once

#include <spin/solver/observers.hpp>

#include "solver/simulation.hpp"

namespace spin::detail {

class Timetable {
 public:
  /// Starts at the first time that is not before the simulation's.
  Timetable(const Schedule& schedule, const Simulation& simulation, double t_end);

  /// Infinite when there are no more.
  [[nodiscard]] double next() const;
  void pass() { ++index_; }

 private:
  const Schedule* schedule_;
  double t_start_;
  size_t index_ = 0;
};

}  // namespace spin::detail
