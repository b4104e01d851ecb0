#include <cfloat>
#include <cmath>

#include "io/picture/scale.hpp"
#include "picture/decode.hpp"

using spin::Colours;
using spin::Field;
using spin::Grid;

namespace {

spin::PictureOptions map(Colours colours = Colours::automatic, std::optional<double> min = {},
                         std::optional<double> max = {}) {
  return {"", spin::Projection::latitude_longitude, colours, 0, 0, min, max, 400};
}

/// Where z = 1/2 on that map.
constexpr double thirty_north = 1.0 / 3;

bool near(double a, double b) { return std::abs(a - b) < 0.02; }

std::string labels(double low, double high) {
  const auto ticks = spin::detail::picture::choose_ticks({low, high}, 5);
  std::string all;
  for (const auto& tick : ticks.marks) all += tick.label + " ";
  return all + "| " + ticks.note;
}

}  // namespace

TEST_CASE("sequential colours lighten evenly") {
  const Chart chart = chart_of(linear(0, 0, 1), map(Colours::sequential));
  for (int i = 0; i < 10; ++i) {
    const double rise = lightness(chart.on_bar(0.1 * (i + 1))) - lightness(chart.on_bar(0.1 * i));
    CHECK(std::abs(rise - 7.6) < 1);
  }
}

TEST_CASE("diverging colours darken alike towards blue and towards red") {
  const Chart chart = chart_of(linear(0, 0, 1), map());
  CHECK(lightness(chart.on_bar(0.5)) > 95);
  for (int i = 1; i <= 5; ++i) {
    const Rgb low = chart.on_bar(0.5 - 0.1 * i), high = chart.on_bar(0.5 + 0.1 * i);
    CHECK(low[2] > low[0]);
    CHECK(high[0] > high[2]);
    CHECK(std::abs(lightness(low) - lightness(high)) < 4);
    CHECK(lightness(high) < lightness(chart.on_bar(0.4 + 0.1 * i)) - 10);
  }
}

TEST_CASE("cyclic colours keep one lightness, and repeat beyond the range") {
  const Chart chart = chart_of(linear(0, 0, 1), map(Colours::cyclic, -0.2, 0.2));
  CHECK(difference(chart.on_bar(0), chart.on_bar(1)) < 30);
  for (int i = 0; i < 10; ++i) CHECK(std::abs(lightness(chart.on_bar(0.1 * i)) - 71) < 4);
  CHECK(std::abs(chart.read(0, thirty_north) - 0.75) < 0.03);
}

TEST_CASE("the range comes from the data, except at the ends that are given") {
  const auto z = linear(0, 0, 1);
  const auto place = [](const Field<double>& f, const spin::PictureOptions& options) {
    return chart_of(f, options).read(0, thirty_north);
  };
  CHECK(near(place(z + 3, map()), 0.75));
  CHECK(near(place(z + 3, map(Colours::automatic, 0)), 3.5 / 4));
  CHECK(near(place(z + 3, map(Colours::automatic, {}, 8)), 1.5 / 6));
  CHECK(near(place(z + 3, map(Colours::diverging)), 7.5 / 8));
  CHECK(near(place(z, map(Colours::diverging, {}, 2)), 2.5 / 4));
  CHECK(near(place(z, map(Colours::automatic, -1, 0)), 1));
  CHECK(near(place(z, map(Colours::automatic, 5)), 0));
  CHECK(near(place(1e300 * z, map(Colours::automatic, 0, 1e-300)), 1));
}

TEST_CASE("automatic colours diverge only for values of both signs") {
  const auto middle = [](const Field<double>& f, const spin::PictureOptions& options) {
    return lightness(chart_of(f, options).on_bar(0.5));
  };
  CHECK(middle(linear(0, 0, 1) + 0.2, map()) > 95);
  CHECK(middle(linear(0, 0, 1) + 0.95, map()) < 60);
  CHECK(middle(linear(0, 0, 1), map(Colours::automatic, -1, 3)) < 60);
}

TEST_CASE("huge, tiny and nearly constant fields keep their pattern") {
  const auto z = linear(0, 0, 1);
  for (const auto& f : {1e200 * z, 1e-300 * z, 1e-315 * z, DBL_MAX * z, 1 + 1e-12 * z}) {
    CHECK(near(chart_of(f, map()).read(0, thirty_north), 0.75));
  }
}

TEST_CASE("a constant field has the colour at the middle of the bar") {
  const Grid grid(16);
  const auto noisy = spin::sample(
      grid, [](double x, double y, double z) { return 3.7 * (x * x + y * y + z * z); });
  for (const auto& f :
       {Field<double>(grid), Field(grid, -1e-300), Field(grid, DBL_MAX / 2), noisy}) {
    const Chart chart = chart_of(f, map());
    CHECK(near(chart.read(0, 0), 0.5));
    for (int i = -9; i <= 9; ++i) CHECK(chart.on_plot(0.1 * i, 0.07 * i) == chart.on_plot(0, 0));
  }
  CHECK(chart_of(Field<Z>(grid), map()).on_plot(0, 0) == Rgb{0, 0, 0});
  CHECK(near(chart_of(Field(grid, DBL_MAX), map()).read(0, 0), 1));  // no bar can go beyond it
  CHECK(near(chart_of(Field(grid, Z(0, 2)), map()).read(0, 0), 0.75));
}

TEST_CASE("a phase picture shows the argument as hue and the modulus as brightness") {
  const auto f = linear(1, 0, 0) + Z(0, 1) * linear(0, 1, 0);  // sin θ e^{iλ}
  const Chart chart = chart_of(f, map());
  for (const double right : {-0.8, -0.3, 0.0, 0.5}) {
    CHECK(near(chart.read(right, 0), (1 + right) / 2));
    CHECK(near(chart.read(right, 0.6, 1), (1 + right) / 2));
    CHECK(lightness(chart.on_plot(right, 0.6)) < lightness(chart.on_plot(right, 0)) - 20);
    CHECK(lightness(chart.on_plot(right, 0.99)) < 3);
  }
  const Chart saturated = chart_of(f, map(Colours::cyclic, {}, 0.5));
  CHECK(saturated.on_plot(0.5, 0.6) == saturated.on_plot(0.5, 0));
}

TEST_CASE("ticks are short, round numbers") {
  CHECK(labels(-1, 1) == "−1.0 −0.5 0 0.5 1.0 | ");
  CHECK(labels(0.1, 0.3) == "0.10 0.15 0.20 0.25 0.30 | ");
  CHECK(labels(273, 318) == "280 290 300 310 | ");
  CHECK(labels(0, 3e-300) == "0 1 2 3 | ×10⁻³⁰⁰");
  CHECK(labels(-2e200, 2e200) == "−2 −1 0 1 2 | ×10²⁰⁰");
  CHECK(labels(1 - 1e-12, 1 + 1e-12) == "−1.0 −0.5 0 0.5 1.0 | ×10⁻¹² + 1");
  CHECK(labels(-2.500002, -2.499999) == "−2 −1 0 1 | ×10⁻⁶ − 2.5");
  CHECK(labels(-DBL_MAX, DBL_MAX) == "−1 0 1 | ×10³⁰⁸");
  CHECK(labels(1, 1 + DBL_EPSILON) == "0 0.5 1.0 1.5 2.0 | ×10⁻¹⁶ + 1");
}
