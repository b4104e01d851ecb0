// An `in_time` as one run sees it: the few frames that it is using, and their weights.
#pragma once

#include <cmath>
#include <deque>
#include <span>
#include <spin/dsl/supply.hpp>

#include "dsl/knots.hpp"

namespace spin::detail {

class Series {
 public:
  /// `name` is the one in the equation's text. In a complex problem, real frames are made complex.
  Series(SharedSupply supply, std::string name, const Grid& grid, bool is_complex);

  /// The value, or its derivative in time, as a sum of frames.
  struct Blend {
    struct Share {
      double weight;
      std::shared_ptr<const Datum> frame;
    };
    std::vector<Share> shares;

    [[nodiscard]] std::complex<double> number(std::size_t place) const;
    /// Of a field, at one of this rank's points.
    [[nodiscard]] std::complex<double> at(std::size_t place, std::size_t point) const;
  };

  /// Finds both blends at t, on all ranks together. At a knot, they are those that follow it.
  void move_to(double t);
  [[nodiscard]] const Blend& blend(bool is_rate) const { return is_rate ? rate_ : value_; }

  [[nodiscard]] const Knots& knots() const { return knots_; }
  [[nodiscard]] const std::string& name() const { return name_; }
  /// Infinite if it repeats.
  [[nodiscard]] double last_time() const {
    return supply_->options.period ? HUGE_VAL : supply_->times.back();
  }
  /// If only a frame can tell, it takes the one that a run from t needs first.
  [[nodiscard]] std::size_t layers(double t);
  /// Fails unless the data reaches t. `what` is the time's role, such as "the run would end at".
  void require_time(double t, const char* what) const;

 private:
  [[nodiscard]] double rounding() const;
  [[nodiscard]] std::vector<TimedDatum> frames_near(double t);
  [[nodiscard]] std::shared_ptr<const Datum> frame(std::size_t k);

  SharedSupply supply_;
  std::string name_;
  Grid grid_;
  bool is_complex_;
  Knots knots_;
  std::optional<std::size_t> layers_;
  std::deque<std::pair<std::size_t, std::shared_ptr<const Datum>>>
      held_;  // the latest used is last
  Blend value_, rate_;
};

/// The weights of values at these times in their polynomial at t, and in its derivative.
struct Lagrange {
  std::vector<double> weights, slopes;
};
Lagrange lagrange(std::span<const double> times, double t);

std::vector<double> times_of(const std::vector<TimedDatum>& frames);

/// How many frames of this data a run holds at most.
std::size_t frames_held(const Supply& supply);

}  // namespace spin::detail
