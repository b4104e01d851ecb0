// Derivatives of a run on a shared grid.
#include "mpi/shared.hpp"

TEST_CASE("tangents and gradients have the bits of their serial runs") {
  const spin::Input gain("gain", 0.1);
  for (const Options& options :
       {Options{.t_end = 0.3, .dt = 0.01, .monitors = false, .stored_states = 24},
        Options{.t_end = 0.3, .tolerance = 1e-5, .monitors = false}}) {
    const auto derivatives = [&](const Grid& grid) {
      const spin::Input source("source", pattern_b(grid));
      const spin::Trajectory run(u_t = gain * lap(u) + source * u * u - mean(u), pattern_a(grid),
                                 options);
      const auto gradient = run.adjoint({0.3, 0.123}, {run.state(0.2), pattern_b(grid)});
      return std::array{run.tangent(pattern_b(grid)), gradient.start,
                        gradient.of(gain) * gradient.of(source)};
    };
    const auto shared = derivatives(shared_grid(38, 30)), whole = derivatives(Grid(38, 30));
    for (std::size_t i = 0; i < shared.size(); ++i) CHECK(local_distance(shared[i], whole[i]) == 0);
  }
}
