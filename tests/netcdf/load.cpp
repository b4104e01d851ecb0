#include <fstream>
#include <random>
#include <spin/io/netcdf.hpp>

#include "field/geometry.hpp"
#include "io/netcdf/axes.hpp"
#include "processes.hpp"
#include "written.hpp"

using namespace spin;

namespace {

// The worse of the errors on the file's own grid and on another.
double error_in(const std::string& path) {
  const auto own = load_netcdf(path);
  const Grid grid(32, 20);
  return std::max(distance(own, sample(own.grid(), cubic)),
                  distance(load_netcdf(path, grid), sample(grid, cubic)));
}

void check_all(const Files& files, std::size_t count) {
  const Warnings warnings;
  const auto names = names_in(files.folder);
  CHECK(names.size() == count);
  for (const std::string& name : names) {
    CAPTURE(name);
    CHECK(error_in(files.folder / name) < 1e-12);
  }
  CHECK(warnings.messages.empty());
}

}  // namespace

TEST_CASE("every family of latitudes and longitudes loads to rounding") {
  if (!has_python()) return;
  const Files files("grids");
  check_all(files, 111);
  for (const char* name : {"poles_1_repeated", "centred_1_centred", "gaussian_-1_offset"}) {
    CHECK(load_netcdf(files[name]).grid() == Grid(180));
  }
}

TEST_CASE("coordinates are found by any name or units and in any format") {
  if (!has_python()) return;
  check_all(Files("forms"), 16);
}

TEST_CASE("floats and packed integers load to the precision they were stored with") {
  if (!has_python()) return;
  const Files files("packed");
  CHECK(error_in(files["float"]) < 2e-7);
  CHECK(error_in(files["int"]) < 1e-8);
  for (const char* name : {"short", "short_range", "short_text", "short_full", "short_unsigned"}) {
    CAPTURE(std::string(name));
    CHECK(error_in(files[name]) < 2e-4);
  }
}

TEST_CASE("the caller picks the frame and real data loads as complex") {
  if (!has_python()) return;
  const Files files("frames");
  const Grid grid(16);
  const auto u = sample(grid, cubic);
  for (const char* name : {"unlimited", "fixed"}) {
    CHECK(distance(load_netcdf<Z>(files[name], grid), 3 * u) < 1e-13);
    CHECK(distance(load_netcdf(files[name], "u", grid, {0}), u) < 1e-13);
    CHECK(distance(load_netcdf(files[name], grid, {-2}), 2 * u) < 1e-13);
    CHECK_FAILS("no frame 3; choose from 0 to 2", load_netcdf(files[name], grid, {3}));
    CHECK_FAILS("no frame -4", load_netcdf(files[name], grid, {-4}));
    CHECK(distance(load_netcdf(files[name], grid, {}), 3 * u) < 1e-13);
  }
  CHECK(distance(load_netcdf(files["record"], grid, {.index = 1}), 2 * u) < 1e-13);
  CHECK_FAILS("record (3)", load_netcdf(files["record"], grid));
}

TEST_CASE("rough data keeps its values and gets one value at each pole") {
  if (!has_python()) return;
  const Files files("rough");
  const Warnings warnings;
  const auto u = load_netcdf(files["poles"]);
  REQUIRE(warnings.messages.size() == 1);
  CHECK(contains(warnings.messages[0], "values at a pole that differ"));
  std::ifstream noise(files.folder / "noise.txt");
  double north = 0;
  for (std::size_t i = 0; i < std::size_t{18} * 36; ++i) {
    double value = 0;
    noise >> value;
    if (i < 36) north += value / 36;
    if (i >= 36) CHECK(u.values()[i] == value);
  }
  CHECK(std::abs(u.values()[5] - north) < 1e-15);

  for (const char* name : {"poles", "centred", "gaussian"}) {
    for (const Grid& grid : {Grid(16), Grid(36), Grid(100)}) {
      const auto f = load_netcdf(files[name], grid);
      CHECK(pole_error(f) < 1e-14);
      CHECK(max_abs(f) < 3);
    }
  }
  // The highest wavenumber is a sine here, which a finer grid keeps.
  const auto wave = load_netcdf(files["nyquist"], Grid(64));
  CHECK(std::abs(wave(5 * pi / 180, pi / 2) - 1) < 1e-13);
}

TEST_CASE("files that cannot be loaded are refused with the cause") {
  if (!has_python()) return;
  const Files files("refused");
  const std::pair<const char*, const char*> causes[] = {
      {"fill", "missing values, at 3 of 16380 points: the first is -999, its _FillValue"},
      {"missing", "the first is 1e+20, its _FillValue or missing_value"},
      {"float_marker", "its _FillValue or missing_value"},
      {"nan", "nan, not finite"},
      {"unwritten", "the default fill value"},
      {"short_hole", "the default fill value"},
      {"invalid", "50, outside its valid range"},
      {"bad_scale", "\"large\", which is not a number"},
      {"tropics", "regional grid: its 31 latitudes from -30 to 30"},
      {"hemisphere", "regional grid: its 90 longitudes from 0 to 178"},
      {"band", "no latitudes from -12 to 10"},
      {"shuffled", "repeat or turn back"},
      {"bare_radians", "seem to be in radians"},
      {"colatitude", "go past a pole"},
      {"levels", "lev (2), lat (91), lon (180)"},
      {"no_frames", "has no frames"},
      {"no_axes", "no latitude among its dimensions (y, x)"},
      {"curvilinear", "curvilinear grid: its coordinate \"nav_lat\""},
      {"text", "does not hold plain numbers"},
      {"huge", "36000 by 72000 points, over the limit"},
      {"cut_NETCDF3_CLASSIC", "is truncated"},
      {"cut_NETCDF3_64BIT_DATA", "is truncated"},
      {"cut_NETCDF4", "truncated"}};
  for (const auto& cause : causes) {
    CAPTURE(std::string(cause.first));
    CHECK_FAILS(cause.second, load_netcdf(files[cause.first]));
    CHECK_FAILS(cause.second, load_netcdf(files[cause.first], Grid(16)));
  }
  CHECK_FAILS("unstructured or reduced grid", load_netcdf(files["reduced"], "v"));
  CHECK_FAILS("no variable \"%s\"; name one of those it has: u", load_netcdf(files["fill"], "%s"));
}

TEST_CASE("someone else's file loads onto a grid that is shared among ranks") {
  if (!has_python()) return;
  const Files files("frames");
  const auto errors = on_ranks(3, [&](const SharedRanks& ranks) {
    for (const int n : {20, 180}) {
      const Grid grid = detail::make_grid(n, n, ranks);
      CHECK(distance(load_netcdf(files["fixed"], grid, {0}), sample(grid, cubic)) < 1e-13);
    }
  });
  for (const auto& error : errors) CHECK(error == "(no error)");
}

TEST_CASE("Gaussian nodes are the zeros of the Legendre polynomial") {
  CHECK(std::abs(std::cos(detail::netcdf::GaussNodes(3).thetas[0]) - std::sqrt(0.6)) < 1e-15);
  // Σ x² over the zeros of P_l is l(l - 1)/(2l - 1).
  double sum = 0;
  for (const double theta : detail::netcdf::GaussNodes(640).thetas)
    sum += std::pow(std::cos(theta), 2);
  CHECK(std::abs(sum - 640.0 * 639 / 1279) < 1e-11);
}

TEST_CASE("a file cut at any length is refused and a damaged header never crashes") {
  const TemporaryFolder folder;
  const std::string path = folder / "u.nc";
  save_netcdf(path, sample(Grid(8), cubic));
  const std::string bytes = read_file(path);
  const Warnings warnings;
  std::mt19937 random(1);
  const auto error_with = [&](const std::string& damaged) {
    std::remove(path.c_str());
    write_file(path, damaged);
    return error_of([&] { return load_netcdf(path); });
  };
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    const std::string message = error_with(bytes.substr(0, i));
    CHECK_MESSAGE(contains(message, i == 0  ? "is empty"
                                    : i < 4 ? "not a NetCDF"
                                            : "is truncated"),
                  message);
    std::string flipped = bytes;
    flipped[i] = static_cast<char>(flipped[i] ^ (1 << random() % 8));
    CHECK_NOTHROW(error_with(flipped));
  }
}
