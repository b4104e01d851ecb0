// What goes wrong on one rank is raised on all. A hang here is the failure.
#include "mpi/shared.hpp"
#include "support/memory_guard.hpp"

namespace {

bool is_last_rank() { return world_rank() + 1 == world_size(); }

std::string exception_of(const auto& action) {
  try {
    action();
  } catch (const std::exception& error) {
    return error.what();
  }
  return "(no exception)";
}

}  // namespace

TEST_CASE("bad values in one rank's rows") {
  const Grid grid = shared_grid(32, 32);
  CHECK_FAILS("theta = 3.14159", sample(grid, 1 / (1 + z)));
  CHECK_THROWS_AS(solve(u_t = sqrt(u), sample(grid, z + 0.999), {.t_end = 1, .dt = 0.1}),
                  spin::BlowUp);
  CHECK_THROWS_AS(solve(u_t = sqrt(u), sample(grid, z + 0.999), {.t_end = 1, .tolerance = 1e-6}),
                  spin::BlowUp);
  const auto picky = pointwise(
      [](double height) { return height < -0.99 ? throw std::logic_error("too far south") : 0.0; },
      z);
  CHECK(contains(
      exception_of([&] { solve(u_t = picky * u, pattern_a(grid), {.t_end = 1, .dt = 0.1}); }),
      "too far south"));
}

TEST_CASE("an observer that throws or stops on one rank") {
  Solver solver(allen_cahn(), pattern_a(shared_grid(48, 48)), {.dt = 0.01});
  // The other ranks are by then waiting for it in a collective call.
  const auto throws = spin::every(0.1, [](double time, const auto& state) {
    if (time > 0.15 && is_last_rank()) throw std::logic_error("my own");
    CHECK(norm(state) + mean(state) > 0);
  });
  CHECK(contains(exception_of([&] { solver.advance_to(1, throws); }), "my own"));
  CHECK(solver.time() == 0.2);
  CHECK_FALSE(solver.advance_to(
      1, spin::each_step([](double time) { return time < 0.295 || !is_last_rank(); })));
  CHECK(solver.report().steps == 30);
}

TEST_CASE("files that cannot be written or read") {
  const SharedFolder folder;
  Solver solver(allen_cahn(), pattern_a(shared_grid(48, 48)), {.dt = 0.01});
  CHECK_FAILS("absent", solver.save_checkpoint(folder / "absent/run.nc"));
  CHECK_FAILS("absent", solver.load_checkpoint(folder / "absent.nc"));
  CHECK_FAILS("absent", save_netcdf(folder / "absent/run.nc", solver.state()));
  CHECK_FAILS("absent",
              solver.advance_to(1, spin::every(1, spin::NetcdfWriter(folder / "absent/run.nc"))));
}

TEST_CASE("warnings are given once, but are in every rank's report") {
  const Warnings warnings;
  const Solver solver(allen_cahn(), sample(shared_grid(32, 32), cos(40 * x)), {.dt = 0.01});
  CHECK(warnings.messages.size() == (world_rank() == 0 ? 1 : 0));
  CHECK(solver.report().warnings.size() == 1);
}

TEST_CASE("what needs a whole field or one grid says so") {
  CHECK_FAILS("communicator is null", spin::mpi::grid(MPI_COMM_NULL, 16));
  if (world_size() == 1) return;
  const auto f = pattern_a(shared_grid(16, 16));
  CHECK_FAILS("gather first", f(0, 0));
  CHECK_FAILS("gather first", save_png("never.png", f));
  CHECK_FAILS("different grids", f + pattern_a(Grid(16)));
  CHECK_FAILS("ordinary grid", spin::mpi::gather(f, f.grid()));
  CHECK_FAILS("differ in their grid", shared_grid(is_last_rank() ? 18 : 16, 16));
}

TEST_CASE("ranks that disagree get an error, not a hang") {
  if (world_size() == 1) return;
  const SharedFolder folder;
  const auto start = pattern_a(shared_grid(48, 48));
  const Options options{.t_end = 0.1, .dt = 0.01};
  CHECK_FAILS("differ in their equation", solve(u_t = (1 + world_rank()) * lap(u), start, options));
  CHECK_FAILS("differ in their options",
              solve(allen_cahn(), start, {.t_end = 1, .dt = 0.01, .monitors = is_last_rank()}));
  CHECK_FAILS("differ in their time",
              solve(allen_cahn(), start, {.t_end = 1.0 + world_rank(), .dt = 0.01}));
  const auto observed = [&](const auto& observe) {
    return solve(allen_cahn(), start, options,
                 spin::every(1, [&](double, const auto& state) { observe(state); }));
  };
  CHECK_FAILS("only some ranks", observed([](const auto& state) {
                if (is_last_rank()) static_cast<void>(norm(state));
              }));
  CHECK_FAILS("absent", observed([&](const auto& state) {
                try {
                  save_netcdf(folder / "absent/run.nc", state);
                } catch (const spin::Error&) {
                  if (is_last_rank()) throw;
                }
              }));

  const auto previous =
      spin::set_warning_handler([](const std::string& message) { throw spin::Error(message); });
  CHECK_FAILS("removed a mean", poisson(start + 1));
  spin::set_warning_handler(previous);
}

TEST_CASE("the ranks of a node share its memory") {
  const Grid grid = shared_grid(4096, 4096);
  double least = HUGE_VAL;
  for (const auto& pool : spin::detail::memory_pools()) least = std::min(least, pool.bytes);
  const double fields = 1.2 * least / (8.0 * 4096 * 2049);  // in all, just over what the node has
  CHECK_FAILS(world_size() > 1 ? "ranks on this node" : "of memory",
              spin::check_memory(grid, fields));
  CHECK_NOTHROW(spin::check_memory(grid, fields / 3));
}
