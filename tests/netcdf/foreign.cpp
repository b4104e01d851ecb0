// Files as researchers have them.
#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <fstream>

#include "field/geometry.hpp"
#include "io/netcdf/axes.hpp"
#include "processes.hpp"
#include "support/problems.hpp"
#include "written.hpp"

using spin::load_netcdf;
using spin::load_netcdf_vector;

namespace {

Files foreign(const std::string& group) { return Files(group, "write_foreign.py"); }

spin::VectorField air(const Grid& grid) {
  return sample(grid, tangent(y * z - y, x + z, 1 + x * y));
}

}  // namespace

TEST_CASE("any global grid loads, whatever its names, signs and groups") {
  if (!has_python()) return;
  const Files files = foreign("grids");
  const Warnings warnings;
  const Grid grid(32, 20);
  CHECK(names_in(files.folder).size() == 16);
  for (const std::string& name : names_in(files.folder)) {
    CAPTURE(name);
    CHECK(distance(load_netcdf(files.folder / name, grid), sample(grid, cubic)) < 1e-11);
  }
  for (const char* name : {"model/surface/height", "/model/surface/height", "height"})
    CHECK(distance(load_netcdf(files["grouped"], name, grid), sample(grid, cubic)) < 1e-12);
  CHECK(load_netcdf(files["near_poles"]).grid() == Grid(180));
  CHECK_FAILS("no variable \"u\"", load_netcdf(files["unnamed"], "u"));
  CHECK(warnings.messages.empty());
}

TEST_CASE("a further dimension is chosen by index, and is never taken for time") {
  if (!has_python()) return;
  const Files files = foreign("dimensions");
  const Grid grid(16);
  for (const std::string name : {"month", "year", "step", "member"}) {
    CHECK_FAILS(name + " (3), level (2), lat (91), lon (180)", load_netcdf(files[name], grid));
    CHECK_FAILS("{{\"level\", 1}, {\"" + name + "\", 0}}",
                load_netcdf(files[name], grid, {.select = {{"level", 1}}}));
    const auto chosen =
        load_netcdf<double>(files[name], "u", grid, {.select = {{"level", -1}, {name, 1}}});
    CHECK(distance(chosen, 4 * sample(grid, cubic)) < 1e-12);
  }
  CHECK_FAILS("pressure_level (2)", load_netcdf(files["pressure"], grid));
  CHECK_FAILS("no pressure_level 2; choose from 0 to 1",
              load_netcdf(files["pressure"], grid, {.select = {{"pressure_level", 2}}}));
  CHECK_FAILS("no further dimension \"lat\"",
              load_netcdf(files["pressure"], grid, {.select = {{"lat", 0}}}));
}

TEST_CASE("winds are right at the poles, and one component alone gives a warning") {
  if (!has_python()) return;
  const Files files = foreign("winds");
  const Grid grid(64);
  const Warnings warnings;
  for (const char* north : {"north", "staggered"}) {
    const auto loaded = load_netcdf_vector(files["east"], "u", files[north], "u", grid);
    CHECK(max_abs(loaded - air(grid)) < 1e-12);
    CHECK(distance(curl(loaded), curl(air(grid))) < 1e-10);
  }
  const auto filled =
      load_netcdf_vector(files["holed"], "u", files["north"], "u", grid, {.fill_missing = true});
  CHECK(std::abs(filled(1, 2)[0] - air(grid)(1, 2)[0]) < 0.01);
  CHECK(max_abs(filled - air(grid)) <
        0.15);  // the Laplacian, 4, times a quarter of the radius squared
  const auto capped =
      load_netcdf_vector(files["east_without_poles"], "u", files["north_without_poles"], "u",
                         Grid(180), {.fill_missing = true});
  CHECK(distance(curl(capped), curl(air(Grid(180)))) < 0.05);
  CHECK_FAILS("on one grid", load_netcdf_vector(files["holed"], "u", files["staggered"], "u", grid,
                                                {.fill_missing = true}));
  CHECK(warnings.messages.empty());

  static_cast<void>(load_netcdf(files["east"], grid));
  static_cast<void>(load_netcdf(files["staggered"], grid));
  REQUIRE(warnings.messages.size() == 2);
  for (const std::string& message : warnings.messages)
    CHECK(contains(message, "load_netcdf_vector"));
  static_cast<void>(load_netcdf_vector(files["north"], "u", files["east"], "u", grid));
  CHECK(contains(warnings.messages.back(), "in that order"));
  CHECK_FAILS("both components", load_netcdf_vector(files["east"], "u", "u", grid));

  const auto errors = on_ranks(3, [&](const SharedRanks& ranks) {
    const Grid shared = spin::detail::make_grid(200, 200, ranks);
    CHECK(max_abs(load_netcdf_vector(files["east"], "u", files["north"], "u", shared) -
                  air(shared)) < 1e-12);
  });
  for (const auto& error : errors) CHECK(error == "(no error)");
}

TEST_CASE("gaps are filled on request, and a mask is smoothed without overshoot") {
  if (!has_python()) return;
  const Files files = foreign("gaps");
  const Warnings warnings;
  for (const char* name : {"land", "ocean", "equal_area"}) {
    CHECK_FAILS(".fill_missing = true", load_netcdf(files[name]));
    const auto filled = load_netcdf(files[name], "u", {.fill_missing = true});
    CHECK(distance(filled, sample(filled.grid(), cubic)) < 0.15);
    CHECK(std::abs(filled(pi / 2, pi / 2) - 3) < 1e-6);
  }
  for (const int n : {48, 180, 300}) {
    const auto mask = load_netcdf(files["mask"], Grid(n), {.smooth = true});
    CHECK(
        std::ranges::all_of(mask.values(), [](double value) { return value >= 0 && value <= 1; }));
    CHECK(minimum(mask).value > -1e-4);
    CHECK(maximum(mask).value < 1 + 1e-4);
    CHECK(resolution_error(mask) < 1e-4);
    CHECK(std::abs(mean(mask) - mean(sample(Grid(1024), where(z + 2 * x + 3 * y + x * y * z > 1, 1,
                                                              0)))) < 1e-3);
  }
  for (const std::string& message : warnings.messages) FAIL_CHECK(message);
  static_cast<void>(load_netcdf(files["mask"], Grid(256)));
  REQUIRE(warnings.messages.size() == 1);
  CHECK(contains(warnings.messages[0], ".smooth = true"));
  static_cast<void>(load_netcdf(files["undeclared"], Grid(64), {.smooth = true}));
  CHECK(contains(warnings.messages.back(), "the value -1000, far beyond"));
}

TEST_CASE("topography without pole rows keeps its heights on a finer grid") {
  if (!has_cdo()) return;
  const TemporaryFolder folder;
  const Warnings warnings;
  run_cdo({"-f", "nc", "topo", folder / "half_degree.nc"});
  static_cast<void>(load_netcdf(folder / "half_degree.nc", Grid(256)));
  run_cdo({"-f", "nc", "topo,F32", folder / "t42.nc"});
  const auto height = load_netcdf(folder / "t42.nc", Grid(256));
  std::istringstream stored(run_cdo({"outputf,%.9g", folder / "t42.nc"}));
  double worst = 0, value = 0;
  for (const double theta : spin::detail::netcdf::GaussNodes(64).thetas) {
    for (int q = 0; q < 128 && stored >> value; ++q)
      worst = std::max(worst, q % 8 == 0 ? std::abs(height(2 * pi * q / 128, theta) - value) : 0);
  }
  CHECK(!stored.fail());
  CHECK(worst < 1e-3);
  CHECK(pole_error(height) < 1e-12);
  for (const std::string& message : warnings.messages)
    CHECK_MESSAGE(!contains(message, "pole"), message);
}

TEST_CASE("the regridding that a message suggests works") {
  if (!has_python() || !has_cdo()) return;
  const Files files = foreign("remedies");
  const Warnings warnings;
  for (const auto& [name, cause] : {std::pair("curvilinear", "curvilinear"),
                                    {"nominal", "curvilinear"},
                                    {"rotated", "rotated pole"},
                                    {"unstructured", "unstructured"}}) {
    const std::string path = files[name], message = error_of([&] { return load_netcdf(path); });
    REQUIRE_MESSAGE(contains(message.substr(message.find(" is on ")), cause), message);
    run_cdo({message.substr(message.find("cdo ") + 4), path, files["regridded"]});
    const Grid grid(32);
    CHECK(distance(load_netcdf(files["regridded"], grid, {.fill_missing = true}), sample(grid, z)) <
          0.01);
  }
}

TEST_CASE("spectral data is told from a grid") {
  if (!has_cdo()) return;
  const TemporaryFolder folder;
  run_cdo({"-f", "nc", "gp2sp", "-const,3,F16", folder / "spectral.nc"});
  CHECK_FAILS("cdo sp2gp", load_netcdf(folder / "spectral.nc", "const"));
  run_cdo({"sp2gp", folder / "spectral.nc", folder / "grid.nc"});
  CHECK(max_abs(load_netcdf(folder / "grid.nc") - 3) < 1e-5);
}

TEST_CASE("a NetCDF-4 file that is open for writing elsewhere is refused for that") {
  if (!has_python()) return;
  const Files files("frames");
  const int writer = ::open(files["fixed"].c_str(), O_RDWR);
  REQUIRE(::flock(writer, LOCK_EX) == 0);  // as HDF5 does
  CHECK_FAILS("open for writing in another program", load_netcdf(files["fixed"]));
  ::close(writer);
  CHECK_NOTHROW(static_cast<void>(load_netcdf(files["fixed"])));
}

// Interpolation amplifies the rounding of what was stored a few times.
TEST_CASE("random files load to their stored precision, or are refused with the cause") {
  if (!has_python()) return;
  const Files files = foreign("mixtures");
  const Warnings warnings;
  const Grid grid(24);
  const spin::LoadOptions options{.select = {{"level", 1}}};
  std::ifstream list(files.folder / "list.txt");
  int loaded = 0, is_global = 0;
  double precision = 0;
  for (std::string name; list >> name >> precision >> is_global; loaded += is_global) {
    CAPTURE(name);
    const auto vector = [&] {
      return load_netcdf_vector(files[name + "u"], "u", files[name + "v"], "u", grid, options);
    };
    if (is_global == 0) {
      CHECK_FAILS("do not reach the poles", vector());
      continue;
    }
    CHECK(distance(load_netcdf(files[name + "s"], grid, options), sample(grid, cubic)) <
          5 * precision);
    CHECK(max_abs(vector() - air(grid)) < 5 * precision);
  }
  CHECK(loaded > 120);
  CHECK(warnings.messages.empty());
}
