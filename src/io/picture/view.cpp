#include "io/picture/view.hpp"

#include <algorithm>
#include <cmath>

#include "support/message.hpp"

namespace spin::detail::picture {
namespace {

constexpr int least_width = 128, greatest_width = 4096;

void require_finite(const char* name, std::optional<double> value) {
  if (!value || std::isfinite(*value)) return;
  fail("the picture's ", name, " is ", *value, "; give a finite number, or leave it out");
}

void check(const PictureOptions& options) {
  if (options.width < least_width || options.width > greatest_width) {
    fail("the picture's width = ", options.width, " is out of range; use ", least_width, " to ",
         greatest_width, " pixels");
  }
  if (options.projection < Projection::globe ||
      options.projection > Projection::latitude_longitude) {
    fail("there is no projection number ", static_cast<int>(options.projection),
         "; use Projection::globe, mollweide or latitude_longitude");
  }
  if (options.colours < Colours::automatic || options.colours > Colours::cyclic) {
    fail("there is no colour map number ", static_cast<int>(options.colours),
         "; use Colours::automatic, sequential, diverging or cyclic");
  }
  if (options.strokes < Strokes::arrows || options.strokes > Strokes::streamlines) {
    fail("there are no strokes number ", static_cast<int>(options.strokes),
         "; use Strokes::arrows or streamlines");
  }
  require_finite("lambda", options.lambda);
  require_finite("theta", options.theta);
  require_finite("min", options.min);
  require_finite("max", options.max);
  if (options.theta < -1e-6 || options.theta > pi + 1e-6) {
    fail("the picture's theta = ", options.theta, " is not a colatitude; give it in radians, ",
         "from 0 at the north pole to pi at the south pole");
  }
  if (options.min && options.max && *options.min >= *options.max) {
    fail("the picture's colour range is empty, with min = ", exact(*options.min),
         " and max = ", exact(*options.max), "; make min less than max");
  }
}

/// √(1 - square), and 0 beyond the unit circle.
double cathetus(double square) { return std::sqrt(std::max(0.0, 1 - square)); }

/// On the parallel of Mollweide's map at the height `up` = sin a.
struct Parallel {
  explicit Parallel(double up)
      : half_length(std::max(cathetus(up * up), 1e-9)),
        cos_theta(std::clamp(2 * (std::asin(std::clamp(up, -1.0, 1.0)) + up * half_length) / pi,
                             -1.0, 1.0)) {}

  double half_length;  // cos a
  double cos_theta;    // (2a + sin 2a)/π
};

}  // namespace

Page::Page(const PictureOptions& options) : zoom(options.width / 800.0) {
  check(options);
  const int heading = options.title.empty() ? 0 : pixels(44);
  title_y = 32 * zoom;
  int foot = pixels(20);
  if (options.projection == Projection::globe) {
    plot = {pixels(20), heading + pixels(20), pixels(640), pixels(640)};
    bar = {pixels(690), plot.top + pixels(70), pixels(22), pixels(500)};
    note_y = plot.top + 14 * zoom;
  } else {
    const bool has_axes = options.projection == Projection::latitude_longitude;
    const int height = pixels(has_axes ? 300 : 326);
    plot = {pixels(has_axes ? 68 : 20), heading + pixels(44), 2 * height, height};
    bar = {pixels(698), plot.top, pixels(18), height};
    note_y = plot.top - 24 * zoom;
    if (has_axes) foot = pixels(44);
  }
  whole = {0, 0, options.width, plot.bottom() + foot};
}

int Page::pixels(double length) const {
  return std::max(1, static_cast<int>(std::lround(length * zoom)));
}

View::View(const PictureOptions& options, Box plot)
    : projection_(options.projection),
      plot_(plot),
      lambda_(std::remainder(options.lambda, 2 * pi)),
      cos_theta_(std::cos(options.theta)),
      sin_theta_(std::sin(options.theta)) {}

View::Offset View::offset(double x, double y) const {
  return {2 * (x - plot_.left) / plot_.width - 1, 1 - 2 * (y - plot_.top) / plot_.height};
}

double View::circumference() const {
  return projection_ == Projection::globe ? pi * plot_.width : plot_.width;
}

double View::depth(double x, double y) const {
  if (projection_ == Projection::latitude_longitude) {
    return std::min({x - plot_.left, plot_.right() - x, y - plot_.top, plot_.bottom() - y});
  }
  // (1 - r)/|∇r|, where r = 1 is the ellipse.
  const auto [right, up] = offset(x, y);
  const double r = std::sqrt(right * right + up * up);
  if (r < 0.5) return plot_.height / 4.0;
  const double dx = 2 * right / plot_.width, dy = 2 * up / plot_.height;
  return (1 - r) * r / std::sqrt(dx * dx + dy * dy);
}

Angles View::angles(double x, double y) const {
  const auto [right, up] = offset(x, y);
  if (projection_ == Projection::latitude_longitude) {
    return {lambda_ + pi * right, pi / 2 * (1 - std::clamp(up, -1.0, 1.0))};
  }
  if (projection_ == Projection::mollweide) {
    const Parallel parallel(up);
    return {lambda_ + pi * std::clamp(right / parallel.half_length, -1.0, 1.0),
            std::acos(parallel.cos_theta)};
  }
  // In axes turned by λ about z, the point is (outward, right, z).
  const double square = right * right + up * up, near = cathetus(square);
  const double outward = near * sin_theta_ - up * cos_theta_;
  const double z = (near * cos_theta_ + up * sin_theta_) / std::sqrt(std::max(square, 1.0));
  return {lambda_ + std::atan2(right, outward), std::acos(std::clamp(z, -1.0, 1.0))};
}

double View::foreshortening(double x, double y) const {
  constexpr double limit = 8;  // passed only in the last pixel or two inside the outline
  const auto [right, up] = offset(x, y);
  if (projection_ == Projection::latitude_longitude) return 1;
  if (projection_ == Projection::globe) {
    return 1 / std::max(cathetus(right * right + up * up), 1 / limit);
  }
  // The arcs southwards and eastwards that a step down the page makes.
  const Parallel parallel(up);
  const double cos_a = parallel.half_length;
  const double sin_theta = std::max(cathetus(parallel.cos_theta * parallel.cos_theta), 1e-12);
  const double south = 8 * cos_a / (pi * pi * sin_theta);
  const double east = 2 * right * up * sin_theta / (cos_a * cos_a * cos_a);
  return std::clamp(std::sqrt(south * south + east * east), 1.0, limit);
}

double View::shade(double x, double y) const {
  if (projection_ != Projection::globe) return 1;
  // The light is above the viewer's left shoulder.
  const auto [right, up] = offset(x, y);
  const double facing = -0.28 * right + 0.36 * up + 0.89 * cathetus(right * right + up * up);
  const double away = std::clamp((1 - facing) / 1.46, 0.0, 1.0);
  return 1 - (1 - darkest_shade) * away * (1.3 - 0.3 * away);
}

}  // namespace spin::detail::picture
