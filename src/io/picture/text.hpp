// Lines of anti-aliased text. A size is the height of an em, in pixels.
#pragma once

#include <string_view>

#include "io/picture/image.hpp"

namespace spin::detail::picture {

enum class Align { left, centre, right };

/// The point that a line hangs on: level with the middle of its capitals.
struct Anchor {
  double x, y;
  Align align;
};

double text_width(std::string_view utf8, double size);

/// Control characters become spaces; bad bytes and characters that the font lacks become U+FFFD.
/// A line wider than `room` is made smaller, and if that is not enough, cut short with dots.
void draw_text(Image& image, std::string_view utf8, Anchor anchor, double size, double room);

}  // namespace spin::detail::picture
