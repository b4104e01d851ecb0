// Times that are equal but for rounding, and the stops between which steps must keep.
#pragma once

#include <vector>

#include "dsl/knots.hpp"
#include "schemes/method.hpp"

namespace spin::detail {

class Clock {
 public:
  Clock(double t_start, std::vector<Knots> stops) : t_start(t_start), stops_(std::move(stops)) {}

  /// Where the run began. A checkpoint can change it.
  double t_start;

  /// Whether two times differ by no more than their rounding.
  [[nodiscard]] bool same(double a, double b) const;

  [[nodiscard]] bool is_stop(double t) const;

  /// The earlier of `limit` and the first stop after `t`. If they are the same, it is `limit`.
  [[nodiscard]] double landing(double t, double limit) const;

  /// For a step between two times, in a run that ends at `end`.
  [[nodiscard]] Window window(double from, double to, double end) const;

 private:
  // The last stop that is before t or the same as it, and the next. Either may be infinite.
  struct Stops {
    double last = -HUGE_VAL, next = HUGE_VAL;
  };
  [[nodiscard]] Stops around(double t) const;

  std::vector<Knots> stops_;
};

}  // namespace spin::detail
