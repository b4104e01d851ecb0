#include "dsl/knots.hpp"

#include <algorithm>
#include <cmath>

namespace spin::detail {

std::size_t Knots::place_of(long long j) const {
  return static_cast<std::size_t>((j % count() + count()) % count());
}

double Knots::operator[](long long j) const {
  if (!period_ && (j < 0 || j >= count())) return j < 0 ? -HUGE_VAL : HUGE_VAL;
  const std::size_t place = place_of(j);
  const long long turns = (j - static_cast<long long>(place)) / count();
  return (*times_)[place] + static_cast<double>(turns) * period_.value_or(0);
}

// The estimate is corrected against the knots themselves, so that rounding cannot put a time on
// one side of a knot for the steps, and on the other for the data.
long long Knots::last_up_to(double t) const {
  const double turns = period_ ? std::floor((t - times_->front()) / *period_) : 0;
  const auto after =
      std::upper_bound(times_->begin(), times_->end(), t - turns * period_.value_or(0));
  long long j = static_cast<long long>(turns) * count() + (after - times_->begin()) - 1;
  while (period_ && (*this)[j + 1] <= t) ++j;
  while (period_ && (*this)[j] > t) --j;
  return j;
}

}  // namespace spin::detail
