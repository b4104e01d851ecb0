#include <cmath>

#include "picture/decode.hpp"

using spin::Colours;
using spin::Grid;
using spin::Projection;
using spin::sample;

namespace {

spin::PictureOptions view(Projection projection, double lambda, double theta = pi / 2) {
  return {"", projection, Colours::sequential, lambda, theta, -1, 1, 400};
}

/// Checks that the pictures of x, y and z show the point `expected` at (right, up).
void check_point(const spin::PictureOptions& options, double right, double up,
                 std::array<double, 3> expected) {
  const double shade = options.projection == Projection::globe ? 0.3 : 0;
  for (int i = 0; i < 3; ++i) {
    const Chart chart = chart_of(linear(i == 0, i == 1, i == 2), options);
    CAPTURE(i);
    CAPTURE(right);
    CAPTURE(up);
    CHECK(std::abs(2 * chart.read(right, up, shade) - 1 - expected[i]) < 0.04);
  }
}

std::array<double, 3> point(double longitude, double latitude) {
  return {std::cos(longitude) * std::cos(latitude), std::sin(longitude) * std::cos(latitude),
          std::sin(latitude)};
}

}  // namespace

TEST_CASE("the globe is seen from outside, with north up") {
  check_point(view(Projection::globe, 0), 0.6, 0.48, {0.64, 0.6, 0.48});
  check_point(view(Projection::globe, pi / 2), 0.6, -0.48, {-0.6, 0.64, -0.48});
  check_point(view(Projection::globe, 0, 0), 0.6, 0.48, {-0.48, 0.6, 0.64});
  check_point(view(Projection::globe, 0, pi), 0.6, 0.48, {0.48, 0.6, -0.64});
  check_point(view(Projection::globe, 2 + 20 * pi, 1), 0, 0, point(2, pi / 2 - 1));
}

TEST_CASE("the default globe is round, shaded, on white, and shows the north pole") {
  const auto cap = sample(Grid(64), [](double, double, double z) { return std::exp(20 * z); });
  const Chart chart = chart_of(cap, {});
  CHECK(chart.width == 800);
  CHECK(chart.plot_x.size() == chart.plot_y.size());
  CHECK(chart.on_plot(0.9, 0.9) == Rgb{255, 255, 255});
  CHECK(chart.read(0, std::sin(pi / 3), 0.3) > 0.95);
  CHECK(lightness(chart.on_plot(0.65, -0.65)) < lightness(chart.on_plot(-0.3, 0)) - 2);
}

TEST_CASE("the latitude-longitude map has east to the right and north up") {
  check_point(view(Projection::latitude_longitude, 0), 0.3, 0.4, point(0.3 * pi, 0.2 * pi));
  check_point(view(Projection::latitude_longitude, 3, 0.2), 0.7, -0.5,
              point(3 + 0.7 * pi, -pi / 4));
}

TEST_CASE("the Mollweide map agrees with the forward projection") {
  for (const auto& [longitude, latitude] : {std::pair{1.0, 0.6}, {-2.5, -0.9}}) {
    double a = latitude;  // solves 2a + sin 2a = π sin(latitude)
    for (int i = 0; i < 20; ++i) {
      a -= (2 * a + std::sin(2 * a) - pi * std::sin(latitude)) / (2 + 2 * std::cos(2 * a));
    }
    check_point(view(Projection::mollweide, 0.5), longitude / pi * std::cos(a), std::sin(a),
                point(longitude + 0.5, latitude));
  }
}

TEST_CASE("a coarse grid gives the same picture as a fine one") {
  const auto f = [](double x, double y, double z) { return x * y * z + x * x * x - y * z; };
  for (const auto projection :
       {Projection::globe, Projection::mollweide, Projection::latitude_longitude}) {
    const Chart coarse = chart_of(sample(Grid(8, 10), f), view(projection, 1, 0.5));
    const Chart fine = chart_of(sample(Grid(512), f), view(projection, 1, 0.5));
    int worst = 0;
    for (std::size_t i = 0; i < fine.pixels.size(); ++i) {
      worst = std::max(worst, difference(coarse.pixels[i], fine.pixels[i]));
    }
    CHECK(worst <= 2);
  }
}

TEST_CASE("waves too short for the pixels fade to their mean, without moire") {
  for (const auto projection : {Projection::globe, Projection::latitude_longitude}) {
    auto options = view(projection, 0);
    options.width = 128;
    const Chart mean = chart_of(linear(0, 0, 0), options);
    for (const int k : {200, 320, 450}) {
      const auto waves = sample(Grid(1024), [&](double lambda, double theta) {
        return std::pow(std::sin(theta), 8) * std::cos(k * lambda);
      });
      const Chart chart = chart_of(waves, options);
      int worst = 0;
      for (int i = -45; i <= 45; ++i) {
        worst = std::max(worst, difference(chart.on_plot(i / 50.0, 0), mean.on_plot(i / 50.0, 0)));
      }
      CHECK(worst <= 6);
    }
  }
}
