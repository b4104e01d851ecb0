// Parameter sweeps: solvers on several threads at once. CI runs this under ThreadSanitizer too.
#include <thread>

#include "support/problems.hpp"

namespace {

Field<Z> member(const Field<double>& start, int index, const std::string& path) {
  Field<Z> sum(start.grid());
  for (const Scheme scheme : all_schemes) {
    const auto pde = (u_t = 0.01 * (1 + index) * lap(u) + start * u - 1i * u * abs2(u));
    Solver solver(pde, start, {.dt = 0.01, .scheme = scheme, .threads = 1});
    solver.advance_to(0.055);
    if (!path.empty()) {
      solver.save_checkpoint(path);
      solver.load_checkpoint(path);
      save_netcdf(path + ".nc", solver.state());
    }
    sum += solver.state() + start(0.1, 0.2);
  }
  return sum + solve(cahn_hilliard(), start, {.t_end = 1e-4, .tolerance = 1e-4, .threads = 1});
}

}  // namespace

TEST_CASE("four threads, each with its own solvers, get what one thread gets") {
  const TemporaryFolder folder;
  const Warnings warnings;
  const auto start = pattern_a(Grid(16));  // shared, and unresolved so that all of them warn
  std::array<Field<Z>, 4> results;
  {
    std::vector<std::jthread> threads;
    threads.reserve(4);
    for (int i = 0; i < 4; ++i) {
      threads.emplace_back([&, i] { results[i] = member(start, i, folder / std::to_string(i)); });
    }
  }
  CHECK(warnings.messages.size() >= 4 * 5);
  for (int i = 0; i < 4; ++i) CHECK(same_bits(results[i], member(start, i, "")));
}
