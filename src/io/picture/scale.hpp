// From values to colours: the range, the map, and the numbers on the bar.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <spin/io/picture.hpp>
#include <string>
#include <vector>

namespace spin::detail::picture {

struct Interval {
  double low = 0, high = 0;

  /// It is infinite if the ends are further apart than the largest double.
  [[nodiscard]] double span() const { return high - low; }

  /// (a - b)/span(), even so.
  [[nodiscard]] double share(double a, double b) const {
    const double scale = std::isfinite(span()) && std::isfinite(a - b) ? 1 : 0.5;
    return (scale * a - scale * b) / (scale * high - scale * low);
  }

  /// With infinite ends brought in.
  [[nodiscard]] Interval finite() const {
    constexpr double most = std::numeric_limits<double>::max();
    return {std::clamp(low, -most, most), std::clamp(high, -most, most)};
  }

  bool operator==(const Interval&) const = default;
};

/// Whether the ends differ by no more than rounding.
bool is_constant(Interval values);

struct Scale {
  Colours colours = Colours::sequential;  ///< never `automatic`
  Interval range;                         ///< of the value, or of |f| in a phase picture
  bool is_phase = false;

  bool operator==(const Scale&) const = default;
};

/// The scale for data that cover `extent`. Ends that the options leave open are round numbers.
Scale choose_scale(const PictureOptions& options, Interval extent, bool is_complex);

struct Tick {
  double place;  ///< from 0 to 1 along the bar
  std::string label;
};

struct Ticks {
  std::vector<Tick> marks;
  std::string note;  ///< what turns a label into a value, such as "×10⁻¹² + 1"; often empty
};

/// Round numbers of a few digits, with at most `gaps` steps between the ends of the range.
Ticks choose_ticks(Interval range, int gaps);

/// `x` to `digits` significant digits, with a true minus sign and a raised exponent.
std::string typeset(double x, int digits);

}  // namespace spin::detail::picture
