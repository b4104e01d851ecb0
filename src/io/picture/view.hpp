// Where the sphere lies on the page, and which of its points each pixel shows.
#pragma once

#include <spin/io/picture.hpp>

#include "field/angles.hpp"
#include "io/picture/image.hpp"

namespace spin::detail::picture {

/// The parts of a picture. They depend only on the options, so the frames of a movie line up.
struct Page {
  /// Fails if any option is bad.
  explicit Page(const PictureOptions& options);

  /// A length given for a picture 800 pixels wide, in whole pixels and at least one.
  [[nodiscard]] int pixels(double length) const;

  double zoom;  ///< the width over 800
  Box whole;
  Box plot;  ///< touches the outline of the sphere
  Box bar;
  double title_y;
  double note_y;  ///< of the line with the time and the bar's multiplier
};

/// A projection. Its functions take a position on the page, in pixels.
class View {
 public:
  View(const PictureOptions& options, Box plot);

  [[nodiscard]] const Box& plot() const { return plot_; }

  /// The longitude at the centre, in [-π, π].
  [[nodiscard]] double lambda() const { return lambda_; }

  /// How many pixels the equator would fill at the scale of the centre.
  [[nodiscard]] double circumference() const;

  /// The distance inside the outline, negative outside. It is accurate near the outline.
  [[nodiscard]] double depth(double x, double y) const;

  /// λ is within 3π of zero. Outside the outline, gives a point on it nearby.
  [[nodiscard]] Angles angles(double x, double y) const;

  /// How many times more of the sphere a pixel spans here, at worst, than at the centre.
  [[nodiscard]] double foreshortening(double x, double y) const;

  /// The lighting, from `darkest_shade` to 1. Maps are evenly lit.
  [[nodiscard]] double shade(double x, double y) const;

  static constexpr double darkest_shade = 0.7;

 private:
  /// To the right and upwards from the centre, reaching 1 at the sides of the plot.
  struct Offset {
    double right, up;
  };

  [[nodiscard]] Offset offset(double x, double y) const;

  Projection projection_;
  Box plot_;
  double lambda_, cos_theta_, sin_theta_;
};

}  // namespace spin::detail::picture
