// Global unknowns in output files.
#include "support/problems.hpp"

TEST_CASE("a global unknown is a time series, in a file that can be continued") {
  const TemporaryFolder folder;
  const std::string path = folder / "run.nc";
  constexpr spin::GlobalUnknown<1> phase("phase");
  const System pde{ddt(phase) = 1i * phase, u_t = lap(u)};
  const auto writer = [&] { return spin::every(0.25, spin::NetcdfWriter(path, {.append = true})); };
  const auto half =
      solve(pde, std::tuple{1.0, sample(Grid(8), x)}, {.t_end = 0.5, .dt = 0.01}, writer());
  const auto end = solve(pde, half, {.t_start = 0.5, .t_end = 1, .dt = 0.01}, writer());

  const auto times = spin::load_netcdf_series(path, "time");
  const auto phases = spin::load_netcdf_series<Z>(path, "phase");
  REQUIRE(phases.size() == 5);
  for (std::size_t i = 0; i < 5; ++i) CHECK(std::abs(phases[i] - std::polar(1.0, times[i])) < 1e-7);
  CHECK(same_bits(spin::load_netcdf<Z>(path, "u"), std::get<1>(end)));
  CHECK_FAILS("phase_real", spin::load_netcdf_series(path, "phase"));
  CHECK_FAILS("no series", spin::load_netcdf_series(path, "u_real"));
}
