#include "io/picture/colours.hpp"

#include <algorithm>
#include <cmath>
#include <span>

namespace spin::detail::picture {
namespace {

/// The colour with these polar coordinates in Björn Ottosson's Oklab space, where equal distances
/// look about equally different.
Colour from_oklab(double lightness, double chroma, double hue_degrees) {
  const double hue = hue_degrees * std::numbers::pi / 180;
  const double a = chroma * std::cos(hue), b = chroma * std::sin(hue);
  const double l = std::pow(lightness + 0.3963377774 * a + 0.2158037573 * b, 3);
  const double m = std::pow(lightness - 0.1055613458 * a - 0.0638541728 * b, 3);
  const double s = std::pow(lightness - 0.0894841775 * a - 1.2914855480 * b, 3);
  const auto encoded = [](double light) {
    light = std::clamp(light, 0.0, 1.0);
    return light < 0.0031308 ? 12.92 * light : 1.055 * std::pow(light, 1 / 2.4) - 0.055;
  };
  return {encoded(4.0767416621 * l - 3.3077115913 * m + 0.2309699292 * s),
          encoded(-1.2684380046 * l + 2.6097574011 * m - 0.3413193965 * s),
          encoded(-0.0041960863 * l - 0.7034186147 * m + 1.7076147010 * s)};
}

/// On the broken line through evenly spaced colours, for s in [0, 1].
Colour along(std::span<const Colour> knots, double s) {
  const double place = s * static_cast<double>(knots.size() - 1);
  const std::size_t i = std::min(static_cast<std::size_t>(place), knots.size() - 2);
  return mix(knots[i], knots[i + 1], place - static_cast<double>(i));
}

template <std::size_t size>
std::array<Colour, size> tabulate(const std::invocable<std::size_t> auto& colour) {
  std::array<Colour, size> knots;
  for (std::size_t i = 0; i < size; ++i) knots[i] = colour(i);
  return knots;
}

// Every fifteenth colour of viridis, by Nathaniel Smith, Stéfan van der Walt and Eric Firing (CC0).
constexpr std::array<std::uint32_t, 18> viridis{
    0x440154, 0x481769, 0x472a7a, 0x433d84, 0x3d4e8a, 0x355e8d, 0x2e6d8e, 0x297b8e, 0x23898e,
    0x1f978b, 0x21a585, 0x2eb37c, 0x46c06f, 0x65cb5e, 0x89d548, 0xb0dd2f, 0xd8e219, 0xfde725};

Colour sequential(double s) {
  static const auto knots = tabulate<viridis.size()>([](std::size_t i) {
    const auto byte = [&](int shift) { return static_cast<std::uint8_t>(viridis[i] >> shift); };
    return to_colour({byte(16), byte(8), byte(0)});
  });
  return along(knots, s);
}

// The two arms have the same lightness and chroma, so that neither sign stands out.
Colour diverging(double s) {
  static const auto knots = tabulate<129>([](std::size_t i) {
    const double x = static_cast<double>(i) / 64 - 1, far = std::abs(x);
    const double lightness = 0.97 - 0.59 * (std::hypot(far, 0.04) - 0.04) / 0.96;
    const double chroma = 0.155 * std::sin(2.05 * far);
    return from_oklab(lightness, chroma, x < 0 ? 232 + 32 * far : 52 - 34 * far);
  });
  return along(knots, s);
}

// One lightness, which leaves darkness free to show a modulus. Red is in the middle, at arg f = 0.
Colour cyclic(double s) {
  static const auto knots = tabulate<121>(
      [](std::size_t i) { return from_oklab(0.75, 0.127, 205 + 3 * static_cast<double>(i)); });
  return along(knots, s);
}

}  // namespace

Colour colour_at(Colours map, double s) {
  if (map == Colours::cyclic) return cyclic(std::isfinite(s) ? s - std::floor(s) : 0);
  s = s > 0 ? std::min(s, 1.0) : 0;
  return map == Colours::diverging ? diverging(s) : sequential(s);
}

}  // namespace spin::detail::picture
