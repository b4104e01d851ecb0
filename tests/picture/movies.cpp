#include <sys/stat.h>

#include <cmath>
#include <spin/spin.hpp>

#include "picture/decode.hpp"

using spin::GifWriter;

namespace {

spin::PictureOptions map(int width = 256) {
  return {.projection = spin::Projection::latitude_longitude, .width = width};
}

/// Where z = 1/2 on that map.
constexpr double thirty_north = 1.0 / 3;

ino_t identity_of(const std::string& path) {
  struct stat status{};
  return stat(path.c_str(), &status) == 0 ? status.st_ino : 0;
}

}  // namespace

TEST_CASE("the movie is a complete, looping GIF after each frame, and copies share it") {
  const TemporaryFolder folder;
  const GifWriter writer(folder / "f.gif", {.picture = map(), .seconds_per_frame = 0.25});
  CHECK(files_in(folder) == 0);
  const std::array copies{writer, writer};
  for (std::size_t i = 0; i < 4; ++i) {
    copies[i % 2](static_cast<double>(i), linear(0, 0, 1));
    const Animation movie = read_gif(folder / "f.gif");
    CHECK(movie.loops);
    CHECK(movie.hundredths == std::vector(i + 1, 25));
    CHECK(files_in(folder) == 1);
  }
}

TEST_CASE("each frame shows its time, and little else is stored when nothing moves") {
  const TemporaryFolder folder;
  const GifWriter writer(folder / "f.gif", {.picture = map()});
  writer(0, linear(1, 2, 3));
  const std::size_t first = read_file(folder / "f.gif").size();
  for (const double t : {0.0, 1e6, 1e6 + 0.25}) writer(t, linear(1, 2, 3));
  const Animation movie = read_gif(folder / "f.gif");
  CHECK(movie.frames[0] == movie.frames[1]);
  CHECK(movie.frames[1] != movie.frames[2]);
  CHECK(movie.frames[2] != movie.frames[3]);
  CHECK(read_file(folder / "f.gif").size() < first * 3 / 2);
}

TEST_CASE("all frames share the range of the whole movie, or the one given") {
  const TemporaryFolder folder;
  const std::array amplitudes{1e-9, 0.5, 2.0, 1.0};
  for (const std::optional<double> max : {std::optional<double>(), {1.25}}) {
    auto options = map();
    options.max = max;
    if (max) options.min = -*max;
    const GifWriter writer(folder / "f.gif", {options});
    for (const double a : amplitudes) writer(a, linear(0, 0, a));
    const Animation movie = read_gif(folder / "f.gif");
    REQUIRE(movie.frames.size() == amplitudes.size());
    for (std::size_t i = 0; i < amplitudes.size(); ++i) {
      const Chart chart(movie.frames[i]);
      const double value = max.value_or(2) * (2 * chart.read(0, thirty_north) - 1);
      CHECK(std::abs(value - amplitudes[i] / 2) < 0.06);
      CHECK(chart.legend() == Chart(movie.frames[0]).legend());
    }
  }
}

TEST_CASE("steady growth redraws the movie seldom, and saturation makes the range close") {
  const TemporaryFolder folder;
  const std::string path = folder / "f.gif";
  const GifWriter writer(path, {map(128)});
  const auto f = linear(0, 0, 1) + 0.75;  // both ends of the range move
  int redrawn = 0;
  for (int i = 0; i < 160; ++i) {
    const ino_t before = identity_of(path);
    writer(i, std::exp(0.05 * std::min(i - 110, 0)) * f);
    if (identity_of(path) != before) redrawn += i;
  }
  CHECK(redrawn < 10 * 160);
  const Animation movie = read_gif(path);
  REQUIRE(movie.frames.size() == 160);
  CHECK(std::abs(Chart(movie.frames.back()).read(0, thirty_north) - 0.75) < 0.05);
}

TEST_CASE("a frame looks like the PNG of the same field") {
  const TemporaryFolder folder;
  const auto check = [&](const auto& f, double tolerance) {
    GifWriter(folder / "f.gif", {.picture = {.width = 256}})(0, f);
    const Chart frame(read_gif(folder / "f.gif").frames.at(0)), still = chart_of(f, {.width = 256});
    double sum = 0;
    for (int i = -10; i < 10; ++i) {
      for (int k = -10; k < 10; ++k) {
        sum += difference(frame.on_plot(0.07 * i, 0.07 * k), still.on_plot(0.07 * i, 0.07 * k));
      }
    }
    CHECK(sum / 400 < tolerance);
  };
  check(linear(0, 2, 1), 5);
  check(linear(0, 2, 1) + 5, 5);
  check(linear(0, 1, 0) + Z(0, 1) * linear(0, 0, 1), 10);
}

TEST_CASE("a movie of a system shows the chosen unknown") {
  const TemporaryFolder folder;
  const std::array state{linear(1, 0, 0), linear(0, 0, 1)};
  const GifWriter second(folder / "a.gif", {.picture = map(), .unknown = 1});
  second(0, state);
  GifWriter(folder / "b.gif", {map()})(0, state[1]);
  CHECK(read_file(folder / "a.gif") == read_file(folder / "b.gif"));

  CHECK_FAILS("unknown = 1 is out of range for a state of 1 field", second(0, state[0]));
  spin::RunInfo run;
  run.unknowns = {"u"};
  CHECK_FAILS("unknown = 1 is out of range", second.begin(run));
  CHECK_FAILS("a complex field after real ones", second(0, std::array<spin::Field<Z>, 2>()));
}

TEST_CASE("a movie's path and options are checked before the run") {
  const TemporaryFolder folder;
  const std::string path = folder / "f.gif";
  CHECK_FAILS("absent/f.gif\": the folder", GifWriter(folder / "absent/f.gif"));
  CHECK_FAILS("does not exist; create it", GifWriter(folder / "absent/f.gif"));
  CHECK_FAILS("is a folder", GifWriter(folder / ""));
  CHECK_FAILS("width = 5", GifWriter(path, {.picture = {.width = 5}}));
  CHECK_FAILS("seconds_per_frame = 0 ", GifWriter(path, {.seconds_per_frame = 0}));
  CHECK_FAILS("seconds_per_frame = nan", GifWriter(path, {.seconds_per_frame = NAN}));
  CHECK_FAILS("unknown = -1", GifWriter(path, {.unknown = -1}));
}

TEST_CASE("a full disk leaves the earlier frames, and the movie can go on") {
  const TemporaryFolder folder;
  const std::string path = folder / "f.gif";
  auto fixed = map();
  fixed.min = 0;
  fixed.max = 1;
  for (const auto& options : {fixed, map()}) {
    const GifWriter writer(path, {options});
    writer(0, linear(0, 0, 1));
    const std::string before = read_file(path);
    CHECK_FAILS("free some space", [&] {
      const FileSizeLimit limit(before.size() + 100);
      writer(1, linear(3, 0, 0));
    }());
    CHECK(read_file(path) == before);
    writer(2, linear(0, 2, 0));
    CHECK(read_gif(path).frames.size() == 2);
    CHECK(files_in(folder) == 1);
  }
}

TEST_CASE("a movie shows the chosen layer") {
  const TemporaryFolder folder;
  const auto movie_of = [&](const auto& state, int unknown, int layer) {
    GifWriter(folder / "a.gif", {.picture = map(), .unknown = unknown, .layer = layer})(0, state);
    return read_file(folder / "a.gif");
  };
  const std::vector fields{linear(1, 0, 0), linear(0, 1, 0), linear(0, 0, 1)};
  const std::vector winds{sample(spin::Grid(8), grad(fields[0])),
                          sample(spin::Grid(8), grad(fields[1]))};
  const std::tuple state{winds, fields, std::vector{1.0, 2.0}};
  CHECK((movie_of(state, 1, 1) == movie_of(fields[1], 0, 0)));
  CHECK((movie_of(state, 1, -1) == movie_of(fields[2], 0, -1)));
  CHECK((movie_of(state, 0, 1) == movie_of(winds[1], 0, 0)));
  CHECK_FAILS("layer = 2 is out of range, since unknown 0 has 2 layers", movie_of(state, 0, 2));
  CHECK_FAILS("choose from 0 to 2", movie_of(state, 1, -4));
  CHECK_FAILS("has no layers", movie_of(fields[0], 0, 1));
  CHECK_FAILS("unknown 0 has an empty list", movie_of(std::vector<spin::VectorField>(), 0, 0));
}
