// Layers, to and from files.
#include <filesystem>
#include <sstream>

#include "io/netcdf/series.hpp"
#include "support/problems.hpp"
#include "written.hpp"

using spin::load_netcdf;
using spin::load_netcdf_layers;
using spin::load_netcdf_series;
using spin::load_netcdf_vector_layers;
using spin::NetcdfWriter;
using spin::VectorField;
using Layers = std::vector<Field<double>>;

namespace {

Layers layers_at(double time, std::size_t count = 3, const Grid& grid = Grid(8)) {
  Layers layers;
  for (std::size_t k = 0; k < count; ++k)
    layers.push_back(sample(grid, cubic) + (10 * time + static_cast<double>(k)));
  return layers;
}

VectorField turn(double rate, const Grid& grid = Grid(8)) {
  return rate * sample(grid, tangent(0, -z, y));
}

auto state_at(double time, std::size_t winds = 2) {
  std::vector<VectorField> w;
  while (w.size() < winds) w.push_back(turn(time + static_cast<double>(w.size())));
  return std::tuple{layers_at(time), sample(Grid(8), time + x), w,
                    std::vector{time, time + 1, time + 2}};
}

template <class T>
double furthest(const std::vector<T>& a, const std::vector<T>& b) {
  REQUIRE(a.size() == b.size());
  double worst = 0;
  for (std::size_t k = 0; k < a.size(); ++k) worst = std::max(worst, max_abs(a[k] - b[k]));
  return worst;
}

struct Layered {
  Layered() {
    const NetcdfWriter writer(path);
    for (const double time : {0.0, 0.5}) writer(time, state_at(time));
  }

  TemporaryFolder folder;
  std::string path = folder / "run.nc", other = folder / "other.nc";
};

}  // namespace

TEST_CASE_FIXTURE(Layered, "layers of each kind come back, from a file that can be continued") {
  SUBCASE("a new one") {}
  SUBCASE("version 3") { write_file(path, read_file(SPIN_TEST_DATA "/output_v3.nc")); }
  NetcdfWriter(path, {.append = true})(1, state_at(1));
  CHECK(load_netcdf_series(path, "time") == std::vector{0.0, 0.5, 1.0});
  CHECK(furthest(load_netcdf_layers(path), layers_at(1)) == 0);
  CHECK(furthest(load_netcdf_layers(path, "u", {.select = {{"time", 1}}}), layers_at(0.5)) < 1e-14);
  CHECK(furthest(load_netcdf_layers(path, "u", Grid(16)), layers_at(1, 3, Grid(16))) < 1e-13);
  CHECK(furthest(load_netcdf_layers(path, "v"), {sample(Grid(8), 1 + x)}) == 0);
  CHECK(furthest(load_netcdf_vector_layers(path, "w_east", "w_north", Grid(8)),
                 {turn(1), turn(2)}) == 0);
  CHECK(same_bits(load_netcdf(path, "u", {.select = {{"layer", -1}}}), layers_at(1)[2]));
  CHECK(load_netcdf_series(path, "u3", {.select = {{"layer", 1}}}) == std::vector{1.0, 1.5, 2.0});
  CHECK(spin::detail::netcdf::load_number_layers(path, "u3", 1, {.select = {{"time", 1}}}) ==
        std::vector<Z>{0.5, 1.5, 2.5});
  CHECK_FAILS("load_netcdf_layers", load_netcdf(path));
  CHECK_FAILS(".select = {{\"layer\", 0}}", load_netcdf_series(path, "u3"));
}

TEST_CASE_FIXTURE(Layered, "complex layers, and a list of one") {
  const std::vector waves{sample(Grid(8), x + 1i * y), sample(Grid(8), 2i * z)};
  NetcdfWriter{other}(0, std::tuple{waves, std::vector{1i, 2. + 3i}});
  CHECK(furthest(load_netcdf_layers<Z>(other, "u"), waves) == 0);
  CHECK(load_netcdf_series<Z>(other, "v", {.select = {{"layer", 1}}}) == std::vector{2. + 3i});
  CHECK_FAILS("several dimensions", load_netcdf_series<Z>(other, "v"));

  save_netcdf(other, std::vector{turn(3)}, "wind", "m s-1");
  CHECK(furthest(load_netcdf_vector_layers(other, "wind_east", "wind_north", Grid(8)), {turn(3)}) ==
        0);
  save_netcdf(other, layers_at(0, 1));
  CHECK(same_bits(load_netcdf(other), layers_at(0)[0]));
}

TEST_CASE_FIXTURE(Layered, "a repeated frame with layers leaves the file as it was") {
  const std::string before = read_file(path);
  NetcdfWriter(path, {.append = true})(0, state_at(0));
  CHECK((read_file(path) == before));
}

TEST_CASE_FIXTURE(Layered, "layers that do not fit a file are refused") {
  const std::string before = read_file(path);
  CHECK_FAILS("its w has 2 layers, but this run's has 4 layers",
              NetcdfWriter(path, {.append = true})(1, state_at(1, 4)));
  CHECK_FAILS("its u has 3 layers, but this run's has no layers",
              NetcdfWriter(path, {.append = true})(1, layers_at(1)[0]));
  CHECK_FAILS("w has an empty list", NetcdfWriter(path)(1, state_at(1, 0)));
  CHECK_FAILS("h has an empty list", save_netcdf(path, Layers(), "h"));
  CHECK_FAILS("layer 1 of u is on Grid(16",
              save_netcdf(path, Layers{Field<double>(Grid(8)), Field<double>(Grid(16))}));
  CHECK_FAILS("\"layer\" clashes", save_netcdf(path, layers_at(0), "layer"));
  CHECK((read_file(path) == before));

  save_netcdf(other, layers_at(0)[0], "layer");
  save_netcdf(other, layers_at(0)[0]);
  CHECK_FAILS("its u has no layers, but this run's has 1 layer",
              NetcdfWriter(other, {.append = true})(1, layers_at(1, 1)));
  const NetcdfWriter writer(other);
  writer(0, layers_at(0));
  CHECK_FAILS("u has 3 layers in", writer(1, layers_at(1, 2)));
  CHECK_FAILS("but 2 layers in this frame", writer(1, layers_at(1, 2)));
}

TEST_CASE_FIXTURE(Layered, "xarray finds the layers") {
  if (has_python()) run_python("layers.py", {"read", path});
}

TEST_CASE_FIXTURE(Layered, "cdo takes the layers as levels") {
  if (!has_cdo()) return;
  CHECK(run_cdo({"nlevel", path}) == "3\n1\n2\n2\n3\n");
  std::istringstream means(
      run_cdo({"outputf,%.16g", "-fldmean", "-sellevel,2", "-selname,u", path}));
  for (const double expected : {2, 7}) {
    double mean = 0;
    means >> mean;
    CHECK(std::abs(mean - expected) < 1e-13);
  }
  run_cdo({"invertlat", "-sellevel,0,1", "-selname,u", path, other});
  CHECK(furthest(load_netcdf_layers(other), layers_at(0.5, 2)) < 1e-13);
}

TEST_CASE("the levels of other programs' files are layers") {
  if (!has_python()) return;
  const Files files("write", "layers.py");
  const Grid grid(16);
  const Warnings warnings;
  for (const auto& [name, time] : {std::pair("levels", "time"), {"renamed", "valid_time"}}) {
    CHECK(furthest(load_netcdf_layers(files[name], "u", grid), layers_at(1, 3, grid)) < 1e-12);
    CHECK(furthest(load_netcdf_layers(files[name], "u", grid, {.select = {{time, 0}}}),
                   layers_at(0, 3, grid)) < 1e-12);
    CHECK(load_netcdf_series(files[name], "time") == std::vector{10.0, 16.0});
  }
  CHECK(load_netcdf_layers(files["levels"], "u", grid, {.select = {{"level", 1}}}).size() == 1);
  CHECK_FAILS(".select = {{\"member\", 0}}", load_netcdf_layers(files["members"]));
  CHECK(furthest(load_netcdf_layers(files["members"], "u", grid, {.select = {{"member", 1}}}),
                 layers_at(1, 3, grid)) < 1e-12);
  CHECK(furthest(load_netcdf_vector_layers(files["east"], "u", files["north"], "u", grid),
                 {turn(1, grid), turn(2, grid), turn(3, grid)}) < 1e-12);
  CHECK_FAILS("has 3 layers, but",
              load_netcdf_vector_layers(files["east"], "u", files["flat"], "u", grid));
  CHECK(warnings.messages.empty());

  CHECK(load_netcdf_layers(files["rough"], "u", Grid(64)).size() == 3);
  CHECK(warnings.messages.size() == 1);
}
