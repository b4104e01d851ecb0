// Arrows and streamlines.
#include <map>

#include "picture/decode.hpp"
#include "support/problems.hpp"

namespace {

using spin::Projection;
using spin::Strokes;

// The pixels near a point of the plot that the strokes change, as offsets to the right and upwards.
std::vector<Z> inked(const Chart& plain, const Picture& drawn, double right, double up, int reach) {
  const int cx = plain.plot_x.middle() + static_cast<int>(right * plain.plot_x.size() / 2);
  const int cy = plain.plot_y.middle() - static_cast<int>(up * plain.plot_y.size() / 2);
  std::vector<Z> offsets;
  for (int row = cy - reach; row < cy + reach; ++row) {
    for (int column = cx - reach; column < cx + reach; ++column) {
      const Z offset(column + 0.5 - cx, cy - row - 0.5);
      if (std::abs(offset) < reach && difference(plain.at(column, row), drawn.at(column, row)) > 40)
        offsets.push_back(offset);
    }
  }
  return offsets;
}

Picture picture_of(const Field<double>& f, const spin::VectorField& vectors,
                   const spin::PictureOptions& options) {
  const TemporaryFolder folder;
  save_png(folder / "f.png", f, vectors, options);
  return read_png(folder / "f.png");
}

}  // namespace

TEST_CASE("an arrow points the way of the flow, in every projection and at a pole") {
  const Grid grid(8);
  const auto f = linear(0, 0, 1);
  const auto heading = [&](const auto& vectors, const spin::PictureOptions& options) {
    Z sum = 0;  // the head outweighs the tail
    for (const Z offset :
         inked(chart_of(f, options), picture_of(f, sample(grid, vectors), options), 0, 0, 11))
      sum += offset;
    return sum / std::abs(sum);
  };
  for (const Projection projection :
       {Projection::globe, Projection::mollweide, Projection::latitude_longitude}) {
    const spin::PictureOptions options{.projection = projection, .theta = pi / 2};
    CHECK(std::abs(heading(grad(z), options) - 1i) < 0.3);
    CHECK(std::abs(heading(-grad(z), options) + 1i) < 0.3);
    CHECK(std::abs(heading(grad(y + z), options) - std::polar(1.0, pi / 4)) < 0.3);
  }
  CHECK(std::abs(heading(grad(x), {.theta = 0}) + 1i) < 0.3);
}

TEST_CASE("streamlines of a rotation are circles round its axis") {
  const auto f = linear(0, 0, 1);
  const spin::PictureOptions options{.theta = 0, .strokes = Strokes::streamlines};
  std::map<int, int> by_radius;
  const auto offsets = inked(chart_of(f, options),
                             picture_of(f, sample(Grid(8), perp(grad(z))), options), 0, 0, 250);
  for (const Z offset : offsets) ++by_radius[static_cast<int>(std::abs(offset))];
  int on_circles = 0;
  for (const auto& [radius, count] : by_radius) on_circles += count > radius ? count : 0;
  CHECK(offsets.size() > 5000);
  CHECK(on_circles > 0.9 * offsets.size());
}

TEST_CASE("a movie draws a vector unknown, again when its range grows, and no flow draws nothing") {
  const TemporaryFolder folder;
  const Grid grid(16);
  const auto f = linear(1, 0, 0);
  CHECK(picture_of(f, spin::VectorField(grid), {}) == chart_of(f, {}));
  const spin::GifWriter movie(folder / "run.gif", {.picture = {.width = 200}, .unknown = 1});
  for (const double size : {1.0, 9.0, 1.0}) movie(0, std::tuple{f, size * flow_b(grid)});
  const Animation animation = read_gif(folder / "run.gif");
  REQUIRE(animation.frames.size() == 3);
  CHECK(animation.frames[0] == animation.frames[2]);
  CHECK(animation.frames[0] != animation.frames[1]);
  CHECK_FAILS("with vectors and without", movie(0, std::array{f, f}));
}
