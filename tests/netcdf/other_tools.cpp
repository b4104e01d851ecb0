#include <spin/io/netcdf.hpp>
#include <spin/support/version.hpp>
#include <sstream>

#include "support/helpers.hpp"
#include "tools.hpp"

using namespace spin;

namespace {

Field<Z> psi(double t) {
  return sample(Grid(24, 36),
                [&](double x, double y, double z) { return Z(t + z * z + x, y + z); });
}

struct Output {
  Output() {
    const NetcdfWriter writer(path, {.variables = {{"psi", "m-1", "wave function"}}});
    writer.begin({"psi_t = 1i*lap(psi)", {"psi"}, "lirk4", 0.125});
    for (const double t : {0.0, 0.25, 1.5}) writer(t, psi(t));
  }

  TemporaryFolder folder;
  std::string path = folder / "run.nc", copy = folder / "copy.nc";
};

}  // namespace

TEST_CASE_FIXTURE(Output, "xarray finds the coordinates and times and mean") {
  if (!has_python()) return;
  CHECK(contains(run_python("read_output.py", {path, copy}), version()));

  REQUIRE(read_file(copy).starts_with("CDF\5"));
  const NetcdfWriter writer(copy, {.append = true});
  writer.begin({"psi_t = 1i*lap(psi)", {"psi"}, "lirk4", 0.125});
  writer(2, psi(2));
  CHECK(same_bits(load_netcdf<Z>(copy, "psi", NetcdfFrame{2}), psi(1.5)));
  CHECK(same_bits(load_netcdf<Z>(copy, "psi", NetcdfFrame{3}), psi(2)));
}

TEST_CASE_FIXTURE(Output, "cdo finds the coordinates and times and mean") {
  if (!has_cdo()) return;
  std::string grid = run_cdo({"griddes", path});
  std::erase(grid, ' ');
  for (const char* line : {"gridtype=lonlat\n", "xsize=24\n", "ysize=19\n", "xfirst=-180\n",
                           "xinc=15\n", "yfirst=90\n", "yinc=-10\n"}) {
    CHECK_MESSAGE(contains(grid, line), grid);
  }
  std::istringstream means(run_cdo({"outputf,%.16g", "-fldmean", "-selname,psi_real", path}));
  for (const double t : {0.0, 0.25, 1.5}) {
    double mean = 0;
    means >> mean;
    CHECK(std::abs(mean - (t + 1.0 / 3)) < 1e-13);
  }
}

TEST_CASE_FIXTURE(Output, "times survive cdo") {
  if (!has_cdo()) return;
  const std::vector<double> times{-3, 0, 20.5, 41, 61.5, 82, 1e6};
  const NetcdfWriter writer(path);
  for (const double t : times) writer(t, psi(0));
  CHECK(run_cdo({"fldmean", path, copy}).empty());
  CHECK(load_netcdf_series(copy, "time") == times);
  CHECK_FAILS("describe \"T\", which is no unknown",
              NetcdfWriter(copy, {.variables = {{"T", "K"}}})(0, psi(0)));
}

TEST_CASE_FIXTURE(Output, "what cdo makes of spin's output loads but is not appended to") {
  if (!has_cdo()) return;
  run_cdo({"invertlat", "-sellonlatbox,0,360,-90,90", path, copy});
  CHECK(distance(load_netcdf<Z>(copy, "psi"), psi(1.5)) < 1e-13);
  CHECK_FAILS("another program has rearranged it", NetcdfWriter(copy, {.append = true})(2, psi(2)));
}
