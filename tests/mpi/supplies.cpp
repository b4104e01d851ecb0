// Inputs, data in time and layers on a shared grid.
#include "mpi/shared.hpp"
#include "support/atmosphere.hpp"

TEST_CASE("the primitive equations equal their serial run") {
  const auto run = [](const Grid& grid) {
    return solve(atmosphere::equations(5, [](const auto& X) { return 0.01 * lap(X); }),
                 atmosphere::start(grid, 5),
                 {.t_end = 0.1, .dt = 0.05, .scheme = Scheme::lirk4, .monitors = false});
  };
  const auto shared = run(shared_grid(38, 30)), whole = run(Grid(38, 30));
  for (std::size_t k = 0; k < 5; ++k)
    CHECK(local_distance(std::get<1>(shared)[k], std::get<1>(whole)[k]) <= 1e-13);
}

TEST_CASE("inputs and data equal their serial run, across a checkpoint, and fail on all ranks") {
  const SharedFolder folder;
  const spin::Input gain("gain", 0.1);
  const auto solver_on = [&](const Grid& grid) {
    const auto frame = [grid](std::size_t k) {
      return sample(grid, cos(x + static_cast<double>(k) * z));
    };
    return Solver(u_t = gain * lap(u) + zonal_mean(spin::Input("source", pattern_b(grid)) * u) +
                        spin::in_time({0.0, 0.07, 0.15, 0.3}, frame),
                  pattern_a(grid), {.dt = 0.02, .monitors = false});
  };
  const Grid grid = shared_grid(38, 30);
  auto shared = solver_on(grid), resumed = solver_on(grid), whole = solver_on(Grid(38, 30));
  for (auto* solver : {&shared, &whole}) {
    solver->advance_to(0.05);
    solver->set(gain, 0.2);
    solver->set(spin::Input("source", Field<double>()), solver->state());
    solver->advance_to(0.1);
  }
  shared.save_checkpoint(folder / "inputs.nc");
  resumed.load_checkpoint(folder / "inputs.nc");
  for (auto* solver : {&shared, &resumed, &whole}) solver->advance_to(0.2);
  CHECK(same_bits(resumed.state(), shared.state()));
  CHECK(local_distance(shared.state(), whole.state()) <= 1e-13);
  if (world_size() == 1) return;
  CHECK_FAILS("inputs", shared.set(gain, 1 + world_rank()));
  CHECK_FAILS("not finite", shared.set(gain, world_rank() == 1 ? HUGE_VAL : 1));
}
