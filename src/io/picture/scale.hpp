// From values to colours: the range, the map, and the numbers on the bar.
#pragma once

#include <spin/io/picture.hpp>
#include <string>
#include <vector>

namespace spin::detail::picture {

/// For the few sums on a range, where the difference of two doubles may overflow or underflow.
using Wide = long double;

struct Interval {
  Wide low = 0, high = 0;

  [[nodiscard]] Wide span() const { return high - low; }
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
