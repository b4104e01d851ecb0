// A rising list of times, which may repeat with a period.
#pragma once

#include <memory>
#include <optional>
#include <vector>

namespace spin::detail {

/// Knot 0 is the first time. With a period there are knots without end, on both sides. Without one,
/// those beyond the list are infinite.
class Knots {
 public:
  explicit Knots(std::shared_ptr<const std::vector<double>> times,
                 std::optional<double> period = {})
      : times_(std::move(times)), period_(period) {}

  [[nodiscard]] double operator[](long long j) const;
  /// The place in the list that knot j repeats.
  [[nodiscard]] std::size_t place_of(long long j) const;
  /// The last j whose knot is at most t.
  [[nodiscard]] long long last_up_to(double t) const;

 private:
  [[nodiscard]] long long count() const { return static_cast<long long>(times_->size()); }

  std::shared_ptr<const std::vector<double>> times_;
  std::optional<double> period_;
};

}  // namespace spin::detail
