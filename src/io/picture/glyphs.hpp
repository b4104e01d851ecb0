// The font, as data.
#pragma once

#include <string_view>

namespace spin::detail::picture {

inline constexpr double glyph_units_per_em = 512;

/// Each glyph is its code point in four hexadecimal digits, its advance, its contours, and '|'.
/// A contour is the points of a closed quadratic spline, as in TrueType, and a space. A point is
/// 2x + (1 if on the curve), then y. A number is stored plus 400, as two digits in base 40 that
/// count from '0', with '~' in place of '?'.
extern const std::string_view packed_glyphs;

}  // namespace spin::detail::picture
