// The few colours that a GIF can hold.
#pragma once

#include "io/picture/image.hpp"
#include "io/picture/scale.hpp"

namespace spin::detail::picture {

class Palette {
 public:
  /// A GIF has one more index, which we keep for transparency.
  static constexpr std::size_t size = 255;

  /// Greys for the text, and the colours that best cover a map under every shade it can have.
  Palette(const Scale& scale, bool is_shaded);

  [[nodiscard]] const std::vector<Pixel>& colours() const { return colours_; }

  /// An index for each pixel. A colour between two entries is dithered in a fixed pattern, so
  /// that shading has no bands and what stands still does not flicker.
  [[nodiscard]] std::vector<std::uint8_t> indices(const Image& image);

 private:
  /// How to show `pixel`: `share` quarters of the second entry, and the rest of the first.
  struct Blend {
    Pixel pixel{};
    std::uint8_t first = 0, second = 0, share = 0;
    bool is_known = false;
  };

  [[nodiscard]] Blend blend_for(Pixel pixel) const;

  std::vector<Pixel> colours_;
  std::vector<Blend> recent_;  // by a hash of the pixel
};

}  // namespace spin::detail::picture
