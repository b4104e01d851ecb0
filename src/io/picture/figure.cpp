#include "io/picture/figure.hpp"

#include <algorithm>
#include <cmath>

#include "io/picture/colours.hpp"
#include "io/picture/text.hpp"
#include "support/message.hpp"

namespace spin::detail::picture {
namespace {

// Lengths are for a picture 800 pixels wide.
constexpr double title_size = 25, label_size = 18, margin = 12, tick_length = 5;
constexpr Colour line_colour{0.3, 0.3, 0.3};

/// Gives the colour of each sample of a raster.
class Colouring {
 public:
  Colouring(const Raster& raster, const Scale& scale)
      : samples_(raster.samples),
        scale_(scale),
        start_(bounded(scale.range.share(raster.origin, scale.range.low))),
        slope_(bounded(scale.range.share(raster.unit, 0))) {}

  Colour operator()(size_t i) const {
    if (!scale_.is_phase) return colour_at(scale_.colours, start_ + slope_ * samples_[i]);
    const double re = samples_[2 * i], im = samples_[2 * i + 1];
    const double brightness = std::clamp(start_ + slope_ * std::sqrt(re * re + im * im), 0.0, 1.0);
    return brightness * colour_at(scale_.colours, std::atan2(im, re) / (2 * pi) + 0.5);
  }

 private:
  static double bounded(double x) { return std::clamp(x, -1e300, 1e300); }

  std::span<const float> samples_;
  Scale scale_;
  double start_, slope_;
};

void draw_sphere(Image& image, const Page& page, const View& view, const Colouring& colouring) {
  const int line = page.pixels(1);
  const Box outlined = page.plot.grown(line + 1);
  for (int y = outlined.top; y < outlined.bottom(); ++y) {
    for (int x = outlined.left; x < outlined.right(); ++x) {
      const double coverage = view.depth(x + 0.5, y + 0.5) + 0.5;
      if (coverage < 1) image.paint(x, y, line_colour, coverage + line);
      if (coverage <= 0 || !page.plot.contains(x, y)) continue;
      image.paint(x, y, view.shade(x + 0.5, y + 0.5) * colouring(page.plot.index(x, y)), coverage);
    }
  }
}

/// Dark on a light ground, and white on a dark one.
void draw_strokes(Image& image, const Page& page, const Raster& raster) {
  for (int y = page.plot.top; y < page.plot.bottom(); ++y) {
    for (int x = page.plot.left; x < page.plot.right(); ++x) {
      const Colour ground = to_colour(image.pixels[image.box.index(x, y)]);
      const bool is_dark = 0.3 * ground.r + 0.6 * ground.g + 0.1 * ground.b < 0.36;
      image.paint(x, y, is_dark ? white : ink, 0.85 * raster.ink[page.plot.index(x, y)]);
    }
  }
  if (raster.longest == 0) return;
  draw_text(image, "longest arrow " + typeset(raster.longest, 2),
            {static_cast<double>(page.plot.right()), page.note_y, Align::right}, 16 * page.zoom,
            180 * page.zoom);
}

/// The first pixel of a line that marks a place, from 0 to 1, between the two sides of a frame.
int mark_at(double place, int first, int length, int line) {
  return first - line + static_cast<int>(std::lround(place * (length + line)));
}

std::string degrees(int angle, const char* negative, const char* positive) {
  return text(std::abs(angle), "°", angle % 180 == 0 ? "" : angle < 0 ? negative : positive);
}

void draw_axes(Image& image, const Page& page, const View& view) {
  const Box& plot = page.plot;
  const int line = page.pixels(1), tick = page.pixels(tick_length) + line;
  const double size = 16 * page.zoom, room = 70 * page.zoom;
  for (int latitude = -90; latitude <= 90; latitude += 30) {
    const int y = mark_at((90 - latitude) / 180.0, plot.top, plot.height, line);
    image.fill({plot.left - tick, y, tick, line}, line_colour);
    draw_text(image, degrees(latitude, "S", "N"),
              {plot.left - 10 * page.zoom, y + line / 2.0, Align::right}, size, room);
  }
  for (int longitude = -360; longitude <= 360; longitude += 60) {
    const double place = longitude / 360.0 - view.lambda() / (2 * pi) + 0.5;
    if (std::abs(place - 0.5) > 0.5 + 1e-6) continue;
    const int x = mark_at(place, plot.left, plot.width, line);
    image.fill({x, plot.bottom(), line, tick}, line_colour);
    draw_text(image, degrees((longitude + 540) % 360 - 180, "W", "E"),
              {x + line / 2.0, plot.bottom() + 19 * page.zoom, Align::centre}, size, room);
  }
}

void draw_bar(Image& image, const Page& page, Box bar, const std::vector<Tick>& marks,
              FunctionRef<Colour(double)> colour) {
  const int line = page.pixels(1);
  image.fill(bar.grown(line), line_colour);
  for (int y = bar.top; y < bar.bottom(); ++y) {
    image.fill({bar.left, y, bar.width, 1}, colour((bar.bottom() - y - 0.5) / bar.height));
  }
  const double left = bar.right() + 11 * page.zoom, room = page.whole.width - 4 * page.zoom - left;
  double size = label_size * page.zoom;
  for (const Tick& mark : marks) size = std::min(size, room / text_width(mark.label, 1));
  for (const Tick& mark : marks) {
    const int y = mark_at(1 - mark.place, bar.top, bar.height, line);
    image.fill({bar.right(), y, page.pixels(tick_length) + line, line}, line_colour);
    draw_text(image, mark.label, {left, y + line / 2.0, Align::left}, size, room);
  }
}

/// Sets a line of text above a bar: flush with its left side if there is room to the right.
void draw_heading(Image& image, const Page& page, Box bar, const std::string& words, double room) {
  const double size = label_size * page.zoom;
  const double right =
      std::min(bar.left + text_width(words, size), page.whole.width - margin * page.zoom);
  draw_text(image, words, {right, bar.top - 24 * page.zoom, Align::right}, size, room);
}

void draw_value_bar(Image& image, const Page& page, const Scale& scale) {
  const Ticks ticks = choose_ticks(scale.range, 8);
  draw_bar(image, page, page.bar, ticks.marks,
           [&](double s) { return colour_at(scale.colours, s); });
  draw_heading(image, page, page.bar, ticks.note, 240 * page.zoom);
}

/// The argument above, and the modulus below.
void draw_phase_bars(Image& image, const Page& page, const Scale& scale) {
  Box upper = page.bar, lower = page.bar;
  const int shared = page.bar.height - page.pixels(62);
  upper.height = shared * 3 / 5;
  lower.height = shared - upper.height;
  lower.top = page.bar.bottom() - lower.height;

  draw_bar(image, page, upper, {{0, "−π"}, {0.25, "−π/2"}, {0.5, "0"}, {0.75, "π/2"}, {1, "π"}},
           [&](double s) { return colour_at(scale.colours, s); });
  const double room = page.whole.width - page.plot.right() - (margin + 6) * page.zoom;
  draw_heading(image, page, upper, "arg", room);

  const Ticks ticks = choose_ticks(scale.range, 4);
  draw_bar(image, page, lower, ticks.marks, [](double s) { return 0.69 * s * white; });
  draw_heading(image, page, lower, ticks.note.empty() ? "abs" : "abs " + ticks.note, room);
}

}  // namespace

Image Figure::draw(const Raster& raster, const Scale& scale, const std::string& caption) const {
  Image image(page_.whole);
  draw_sphere(image, page_, view_, Colouring(raster, scale));
  if (!raster.ink.empty()) draw_strokes(image, page_, raster);
  if (options_.projection == Projection::latitude_longitude) draw_axes(image, page_, view_);
  if (scale.is_phase) {
    draw_phase_bars(image, page_, scale);
  } else {
    draw_value_bar(image, page_, scale);
  }

  // The title is centred on the sphere, unless it is too long for that.
  const double zoom = page_.zoom, room = page_.whole.width - 2 * margin * zoom;
  const double half = std::min(text_width(options_.title, title_size * zoom), room) / 2;
  const double centre = std::max(page_.plot.left + page_.plot.width / 2.0, margin * zoom + half);
  draw_text(image, options_.title, {centre, page_.title_y, Align::centre}, title_size * zoom, room);
  draw_text(image, caption, {static_cast<double>(page_.plot.left), page_.note_y, Align::left},
            20 * zoom, 190 * zoom);
  return image;
}

}  // namespace spin::detail::picture
