// Pixels.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace spin::detail::picture {

/// sRGB, from 0 to 1.
struct Colour {
  double r = 0, g = 0, b = 0;
};

inline Colour operator*(double factor, Colour c) {
  return {factor * c.r, factor * c.g, factor * c.b};
}

/// `a` at 0 and `b` at 1.
inline Colour mix(Colour a, Colour b, double s) {
  return {a.r + s * (b.r - a.r), a.g + s * (b.g - a.g), a.b + s * (b.b - a.b)};
}

inline constexpr Colour white{1, 1, 1}, ink{0.1, 0.1, 0.1};

using Pixel = std::array<std::uint8_t, 3>;

inline Pixel to_pixel(Colour c) {
  // Counting in halves rounds to the nearest, without a call into the maths library.
  const auto byte = [](double x) {
    return static_cast<std::uint8_t>((static_cast<int>(510 * x) + 1) / 2);
  };
  return {byte(c.r), byte(c.g), byte(c.b)};
}

inline Colour to_colour(Pixel p) { return {p[0] / 255.0, p[1] / 255.0, p[2] / 255.0}; }

/// A rectangle of whole pixels. x runs to the right and y downwards; pixel (x, y) covers the
/// square from (x, y) to (x + 1, y + 1).
struct Box {
  int left = 0, top = 0, width = 0, height = 0;

  [[nodiscard]] int right() const { return left + width; }
  [[nodiscard]] int bottom() const { return top + height; }
  [[nodiscard]] std::size_t area() const { return index(left, bottom()); }

  [[nodiscard]] bool contains(int x, int y) const {
    return x >= left && x < right() && y >= top && y < bottom();
  }

  /// The place of a pixel in an array that holds the box row by row.
  [[nodiscard]] std::size_t index(int x, int y) const {
    const int place = (y - top) * width + x - left;
    return static_cast<std::size_t>(place);
  }

  [[nodiscard]] Box grown(int margin) const {
    return {left - margin, top - margin, width + 2 * margin, height + 2 * margin};
  }
};

struct Image {
  /// All white.
  explicit Image(Box page) : box(page), pixels(page.area(), to_pixel(white)) {}

  /// Covers a fraction of a pixel. Whatever falls off the image is dropped.
  void paint(int x, int y, Colour colour, double coverage = 1) {
    if (coverage <= 0 || !box.contains(x, y)) return;
    Pixel& pixel = pixels[box.index(x, y)];
    pixel = to_pixel(coverage >= 1 ? colour : mix(to_colour(pixel), colour, coverage));
  }

  void fill(Box part, Colour colour) {
    for (int y = part.top; y < part.bottom(); ++y) {
      for (int x = part.left; x < part.right(); ++x) paint(x, y, colour);
    }
  }

  Box box;
  std::vector<Pixel> pixels;  // [y][x]
};

}  // namespace spin::detail::picture
