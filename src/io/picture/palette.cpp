#include "io/picture/palette.hpp"

#include <algorithm>
#include <cmath>

#include "io/picture/colours.hpp"
#include "io/picture/view.hpp"

namespace spin::detail::picture {
namespace {

using std::size_t;

constexpr size_t greys = 16;
constexpr int hash_bits = 18;

/// Red, green and blue, weighted roughly as the eye weighs them.
using Vector = std::array<int, 3>;

Vector seen(Pixel p) { return {3 * p[0], 4 * p[1], 2 * p[2]}; }
Vector minus(Vector a, Vector b) { return {a[0] - b[0], a[1] - b[1], a[2] - b[2]}; }
int dot(Vector a, Vector b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

int squared_distance(Vector a, Pixel b) {
  const Vector difference = minus(a, seen(b));
  return dot(difference, difference);
}

size_t nearest(const std::vector<Pixel>& colours, Vector target) {
  size_t best = 0;
  int least = squared_distance(target, colours[0]);
  for (size_t i = 1; i < colours.size(); ++i) {
    const int distance = squared_distance(target, colours[i]);
    if (distance < least) {
      least = distance;
      best = i;
    }
  }
  return best;
}

/// Colours about as common as they are in a picture: the bright ones most of all.
std::vector<Pixel> typical_colours(const Scale& scale, bool is_shaded) {
  constexpr int count = 8192;
  const double darkest = scale.is_phase ? 0 : is_shaded ? View::darkest_shade : 1;
  std::vector<Pixel> colours;
  colours.reserve(count);
  for (int i = 0; i < count; ++i) {
    // Steps of two unrelated irrational numbers fill a square evenly, however few are taken.
    const double place = std::fmod(0.7548776662 * i, 1), dim = std::fmod(0.5698402910 * i, 1);
    const double shade = 1 - (1 - darkest) * dim * dim * dim;
    colours.push_back(to_pixel(shade * colour_at(scale.colours, 1.02 * place - 0.01)));
  }
  return colours;
}

/// Lloyd's iteration: moves each entry after the greys to the mean of the samples nearest to it.
void settle(std::vector<Pixel>& colours, const std::vector<Pixel>& samples) {
  for (int round = 0; round < 8; ++round) {
    std::vector<Colour> means(colours.size());
    std::vector<int> counts(colours.size());
    for (const Pixel& sample : samples) {
      const size_t i = nearest(colours, seen(sample));
      means[i] = mix(means[i], to_colour(sample), 1.0 / ++counts[i]);
    }
    for (size_t i = greys; i < colours.size(); ++i) {
      if (counts[i] > 0) colours[i] = to_pixel(means[i]);
    }
  }
}

}  // namespace

Palette::Palette(const Scale& scale, bool is_shaded) : recent_(size_t{1} << hash_bits) {
  for (size_t i = 0; i < greys; ++i) {
    colours_.push_back(to_pixel(static_cast<double>(i) / (greys - 1) * white));
  }
  const std::vector<Pixel> samples = typical_colours(scale, is_shaded);
  colours_.insert(colours_.end(), samples.begin(), samples.begin() + (size - greys));
  settle(colours_, samples);
}

Palette::Blend Palette::blend_for(Pixel pixel) const {
  const Vector target = seen(pixel);
  const size_t first = nearest(colours_, target);
  const Vector error = minus(target, seen(colours_[first]));
  Blend best{pixel, static_cast<std::uint8_t>(first), 0, 0, true};

  // A blend costs what error it leaves, and a little for its graininess. It must gain something
  // visible, since a pattern takes more bytes than a plain area.
  double least_cost = dot(error, error) - 30;
  for (size_t i = 0; i < colours_.size() && least_cost > 0; ++i) {
    const Vector step = minus(seen(colours_[i]), seen(colours_[first]));
    const double along = dot(error, step), length = dot(step, step);
    if (along <= 0) continue;
    const double share = along / length;
    const double cost = dot(error, error) - share * along + 0.1 * share * (1 - share) * length;
    if (cost >= least_cost) continue;
    least_cost = cost;
    best.second = static_cast<std::uint8_t>(i);
    best.share = static_cast<std::uint8_t>(std::lround(4 * share));
  }
  return best;
}

std::vector<std::uint8_t> Palette::indices(const Image& image) {
  constexpr int bayer[2][2] = {{0, 2}, {3, 1}};
  std::vector<std::uint8_t> result(image.pixels.size());
  for (int y = 0; y < image.box.height; ++y) {
    for (int x = 0; x < image.box.width; ++x) {
      const size_t i = image.box.index(x, y);
      const Pixel pixel = image.pixels[i];
      const auto key = static_cast<std::uint32_t>(pixel[0] << 16 | pixel[1] << 8 | pixel[2]);
      Blend& blend = recent_[key * 2654435761U >> (32 - hash_bits)];
      if (!blend.is_known || blend.pixel != pixel) blend = blend_for(pixel);
      result[i] = bayer[y % 2][x % 2] < blend.share ? blend.second : blend.first;
    }
  }
  return result;
}

}  // namespace spin::detail::picture
