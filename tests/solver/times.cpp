// End times, output times and observers.
#include <memory>

#include "support/problems.hpp"

using spin::at_times;
using spin::every;

namespace {

Field<double> y21() { return spherical_harmonic(Grid(16), 2, 1); }

}  // namespace

TEST_CASE("any end time is hit exactly, by every scheme") {
  for (const Scheme scheme : all_schemes) {
    for (const double t_end : {0.0559, 0.002, 0.0004, 0.0}) {
      const auto end = solve(u_t = lap(u), y21(), {.t_end = t_end, .dt = 1e-3, .scheme = scheme});
      CHECK(distance(end, std::exp(-6 * t_end) * y21()) < 1e-9);
    }
  }
}

TEST_CASE("every(0.3) to t = 300 fires 1001 times, and leaves the result unchanged") {
  const auto pde = (u_t = 0.01 * lap(u) + sin(t) * x - u * u * u);
  const Options options{.t_end = 300, .dt = 0.1, .monitors = false};
  std::vector<double> times;
  const auto end = solve(pde, y21(), options,
                         every(0.3, [&](double time, const auto&) { times.push_back(time); }));
  REQUIRE(times.size() == 1001);
  CHECK(times[0] == 0);
  CHECK(times[7] == 7 * 0.3);
  CHECK(times.back() == 300);
  CHECK(same_bits(end, solve(pde, y21(), options)));
}

TEST_CASE("outputs between steps are accurate, and never change the trajectory") {
  for (const Scheme scheme : all_schemes) {
    const Options options{.t_start = -1, .t_end = -0.9, .dt = 2e-3, .scheme = scheme};
    const auto pde = (u_t = 0.5 * lap(u) - 3 * u);
    int calls = 0;
    const auto check = [&](double time, const Field<double>& state) {
      CHECK(distance(state, std::exp(-6 * (time + 1)) * y21()) < 1e-8);
      ++calls;
    };
    const auto end = solve(pde, y21(), options, every(0.0137, check),
                           at_times({-0.95, -0.9999, -0.9995, -0.9995}, check));
    CHECK(calls == 8 + 3);
    CHECK(same_bits(end, solve(pde, y21(), options)));
  }
}

TEST_CASE("a solver steps on the lattice t_start + k dt") {
  Solver solver(u_t = lap(u), y21(), {.t_start = 5, .dt = 1e-3});
  for (int i = 0; i < 1000; ++i) solver.step();
  CHECK(solver.time() == 5 + 1000 * 1e-3);
  solver.advance_to(6.0005);
  CHECK(solver.time() == 6.0005);
  solver.step();
  CHECK(solver.time() == 5 + 1001 * 1e-3);
  CHECK(distance(solver.state(), std::exp(-6 * 1.001) * y21()) < 1e-9);
  CHECK_FAILS("time runs forwards only", solver.advance_to(6));
  CHECK_FAILS("finite time", solver.advance_to(NAN));

  Solver moved = std::move(solver);
  moved.step();
  CHECK(moved.report().steps == 1002);
}

TEST_CASE("a callback that returns false ends the run there") {
  const Options options{.t_end = 1, .dt = 1e-3};
  const auto end = solve(u_t = lap(u), y21(), options,
                         every(0.0125, [](double time, const auto&) { return time < 0.03; }));
  CHECK(distance(end, std::exp(-6 * 0.0375) * y21()) < 1e-9);

  Solver solver(u_t = lap(u), y21(), options);
  CHECK_FALSE(
      solver.advance_to(1, spin::each_step([count = 0](double) mutable { return ++count < 7; })));
  CHECK(solver.time() == 7 * 1e-3);
  CHECK(solver.advance_to(0.01, spin::progress()));
  const bool go_on = false;
  CHECK_FALSE(solver.advance_to(1, spin::each_step([&](double) -> const bool& { return go_on; })));
  CHECK_FALSE(solver.advance_to(1, spin::each_step([](double) { return 0; })));
}

TEST_CASE("observers keep their rhythm over several calls, and are told about the run") {
  struct Recorder {
    void begin(const spin::RunInfo& run) const { *info = run; }
    void operator()(double time, const Field<double>&) const { times->push_back(time); }
    std::unique_ptr<int> move_only;
    spin::RunInfo* info;
    std::vector<double>* times;
  };
  spin::RunInfo info;
  std::vector<double> times;
  const auto observer = every(0.25, Recorder{nullptr, &info, &times});
  Solver solver(u_t = 0.5 * lap(u), y21(), {.t_start = 1, .dt = 0.01});
  solver.advance_to(1.6, observer);
  solver.advance_to(2, observer);
  CHECK(times == std::vector{1.0, 1.25, 1.5, 1.75, 2.0});
  CHECK(info.equation == "u_t = 0.5*lap(u)");
  CHECK(info.scheme == "imex_bdf4");
  CHECK(info.t_end == 2);

  const Recorder borrowed{nullptr, &info, &times};
  solver.advance_to(3, every(1, std::cref(borrowed)));
  CHECK(info.t_end == 3);
}

TEST_CASE("an output time outside the run is not dropped in silence") {
  const Warnings warnings;
  solve(u_t = lap(u), y21(), {.t_end = 0.01, .dt = 1e-3},
        at_times({0.01, 20}, [](double, const auto&) {}));
  REQUIRE(warnings.messages.size() == 1);
  CHECK(contains(warnings.messages[0], "t = 20"));
}
