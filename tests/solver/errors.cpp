// Bad input, blow-ups and exceptions.
#include <atomic>

#include "support/problems.hpp"

namespace {

struct Mine {};

spin::BlowUp blow_up_of(const auto& action) {
  try {
    action();
  } catch (const spin::BlowUp& error) {
    return error;
  }
  return {"(no blow-up)", NAN};
}

}  // namespace

TEST_CASE("a step that explodes is not excused as rounding") {
  const Field<double> one(Grid(8), 1);
  const System pde{u_t = -0.04 * u + 1e7 * v * w, v_t = 0.04 * u - 1e7 * v * w - 3e13 * v * v,
                   w_t = 3e13 * v * v};
  const auto end = solve(pde, {one, 0 * one, 0 * one},
                         {.t_end = 2e-4, .tolerance = 1e-5, .scheme = Scheme::ark4});
  CHECK(mean(end[1]) == doctest::Approx(std::sqrt(0.04 / 3e13)).epsilon(0.01).scale(0));
}

TEST_CASE("bad options are refused, with the value and the remedy") {
  const auto run = [](const Options& options) {
    return solve(allen_cahn(), Field<double>(Grid(8)), options);
  };
  CHECK_FAILS("set one of them", run({.t_end = 1}));
  CHECK_FAILS("dt = -0.1", run({.t_end = 1, .dt = -0.1}));
  CHECK_FAILS("dt = nan", run({.t_end = 1, .dt = NAN}));
  CHECK_FAILS("dt = inf", run({.t_end = 1, .dt = INFINITY}));
  CHECK_FAILS("steps of 1e-300", run({.t_end = 1, .dt = 1e-300}));
  CHECK_FAILS("rounding of t_start", run({.t_start = 1e20, .t_end = 1e20, .dt = 1}));
  CHECK_FAILS("t_end = nan", run({.dt = 0.1}));
  CHECK_FAILS("t_end = 1 is before t_start = 2", run({.t_start = 2, .t_end = 1, .dt = 0.1}));
  CHECK_FAILS("t_start = nan", run({.t_start = NAN, .t_end = 1, .dt = 0.1}));
  CHECK_FAILS("tolerance = -1", run({.t_end = 1, .tolerance = -1}));
  CHECK_FAILS("tolerance = 1e-20", run({.t_end = 1, .tolerance = 1e-20}));
  CHECK_FAILS("only a fixed step",
              run({.t_end = 1, .tolerance = 1e-6, .scheme = Scheme::imex_bdf4}));
  CHECK_FAILS("threads = -1", run({.t_end = 1, .dt = 0.1, .threads = -1}));
  CHECK_FAILS("max_dt = 0", run({.t_end = 1, .tolerance = 1e-6, .max_dt = 0}));
  CHECK_FAILS("the starter is imex_bdf4",
              run({.t_end = 1, .dt = 0.1, .starter = Scheme::imex_bdf4}));
  CHECK_FAILS("cf_poles = 11", run({.t_end = 1, .dt = 0.1, .cf_poles = 11}));
  CHECK_FAILS("contour_points = 2", run({.t_end = 1, .dt = 0.1, .contour_points = 2}));
  CHECK_FAILS("interval 0", spin::every(0, [](double, const auto&) {}));
  CHECK_FAILS("time nan", spin::at_times({1, NAN}, [](double, const auto&) {}));
}

TEST_CASE("bad coefficients and mismatched grids are refused") {
  const Field<double> small(Grid(8)), large(Grid(16));
  const Options options{.t_end = 1, .dt = 0.1};
  const double zero = 0;
  CHECK_FAILS("coefficient of the equation is nan", solve(u_t = lap(u) + NAN * u, small, options));
  CHECK_FAILS("divides by zero", solve(u_t = lap(u) / zero, small, options));
  CHECK_FAILS("not finite", solve(u_t = lap(log(z)), small, options));
  CHECK_FAILS("Grid(8) and Grid(16)", solve(u_t = large * u, small, options));
  CHECK_FAILS("Grid(8) and Grid(16)", solve(gierer_meinhardt(), {small, large}, options));
}

TEST_CASE("a blow-up gives its time, and the solver keeps the last finite state") {
  for (const Scheme scheme : all_schemes) {
    Solver solver(u_t = lap(u) + u * u, Field<double>(Grid(8), 1),
                  {.dt = 0.01, .scheme = scheme, .monitors = false});
    const spin::BlowUp error = blow_up_of([&] { solver.advance_to(2); });
    CHECK(error.time() > 0.99);
    CHECK(error.time() < 1.15);
    CHECK(contains(error.what(), to_string(scheme) + ", dt = 0.01); try a smaller dt"));
    CHECK(solver.time() == error.time());
    CHECK(mean(solver.state()) > 100);
    CHECK(blow_up_of([&] { solver.step(); }).time() == error.time());
  }
}

TEST_CASE("a blow-up of the linear part alone is seen") {
  CHECK_THROWS_AS(
      solve(u_t = implicit(50 * u), Field<double>(Grid(8), 1), {.t_end = 20, .dt = 2e-3}),
      spin::BlowUp);
}

TEST_CASE("a blow-up names its likely cause") {
  const auto start = pattern_a(Grid(32));
  const Options options{.t_end = 10, .dt = 0.1, .monitors = false};
  CHECK_FAILS("the likely cause is lap(u), which is stepped explicitly",
              solve(u_t = (2 + z) * lap(u), start,
                    {.t_end = 10, .dt = 0.1, .scheme = Scheme::lirk4, .monitors = false}));
  CHECK_FAILS("finite on the initial data", solve(u_t = sqrt(u), start, options));
}

TEST_CASE("a singularity under a tolerance ends in BlowUp") {
  Solver solver(u_t = lap(u) + u * u, Field<double>(Grid(8), 1), {.tolerance = 1e-6});
  CHECK(blow_up_of([&] { solver.advance_to(2); }).time() == doctest::Approx(1).epsilon(1e-5));
  CHECK(mean(solver.state()) > 1e10);
  CHECK_THROWS_AS(solve(u_t = sqrt(u), Field<double>(Grid(8), -1), {.t_end = 1, .tolerance = 1e-6}),
                  spin::BlowUp);
  CHECK_THROWS_AS(solve(u_t = -1 / u, Field<double>(Grid(8), 1), {.t_end = 1, .tolerance = 1e-6}),
                  spin::BlowUp);
}

TEST_CASE("a callable's exception reaches the caller, and the run can go on to the same bits") {
  const auto start = pattern_a(Grid(256));
  std::atomic<double> fail_after = 1e9;
  const auto cube = [&](double value, double time) {
    return time > fail_after ? throw Mine{} : value * value * value;
  };
  const auto pde = (u_t = 0.01 * lap(u) - pointwise(cube, u, t));
  for (const Options& options :
       {Options{.dt = 0.01, .threads = 1}, Options{.dt = 0.01, .threads = 2},
        Options{.dt = 0.01, .tolerance = 1e-8, .threads = 2}}) {
    Solver undisturbed(pde, start, options), disturbed(pde, start, options);
    undisturbed.advance_to(0.08);
    for (const double time : {0.014, 0.055}) {  // within IMEX-BDF4's start, and after it
      fail_after = time;
      CHECK_THROWS_AS(disturbed.advance_to(0.08), Mine);
    }
    fail_after = 1e9;
    disturbed.advance_to(0.08);
    CHECK(same_bits(disturbed.state(), undisturbed.state()));
  }
  CHECK_THROWS_AS(solve(pde, start, {.t_end = 1, .dt = 0.1},
                        spin::every(1, [](double, const auto&) { throw Mine{}; })),
                  Mine);
}

TEST_CASE("a run that a singularity holds at a crawl ends in BlowUp") {
  const Options options{.t_end = 2, .tolerance = 1e-6, .monitors = false};
  CHECK(blow_up_of([&] { solve(u_t = -u / abs(u), Field<double>(Grid(8), 1), options); }).time() ==
        doctest::Approx(1).epsilon(1e-4));
  CHECK(blow_up_of([&] {
          solve(u_t = 0.01 * lap(u) - 1 / u, sample(Grid(16), 1 + 0.3 * z), options);
        }).time() < 0.25);
}

TEST_CASE("an observer cannot move its own solver, or ask for endless output") {
  Solver solver(allen_cahn(), Field<double>(Grid(8), 1), {.dt = 0.01});
  CHECK_FAILS("its own solver",
              solver.advance_to(1, spin::each_step([&](double) { solver.advance_to(2); })));
  CHECK_FAILS("its own solver",
              solver.advance_to(1, spin::each_step([&](double) { solver.step(); })));
  CHECK(solver.advance_to(1));
  CHECK_FAILS("interval 1e-20", solve(allen_cahn(), solver.state(), {.t_end = 1, .dt = 0.1},
                                      spin::every(1e-20, [](double, const auto&) {})));
}

TEST_CASE("steps that have lost all accuracy do not return an explosion") {
  const auto start = sample(Grid(32), sin(1 + 2 * x * y - 3 * z));
  for (const bool monitors : {true, false}) {
    for (const Scheme scheme : {Scheme::imex_bdf4, Scheme::lirk4}) {
      const Warnings warnings;
      Solver solver(u_t = 0.1 * lap(u) + (2 + z) * lap(u), start,
                    {.dt = 4e-3, .scheme = scheme, .monitors = monitors});
      CHECK(contains(blow_up_of([&] { solver.advance_to(1); }).what(), "lost all accuracy"));
      CHECK_THROWS_AS(solver.step(), spin::BlowUp);
      solver.set_state(start);
      solver.step();
    }
  }
  CHECK_THROWS_AS(solve(u_t = -100 * u, start,
                        {.t_end = 1, .dt = 0.1, .scheme = Scheme::ark4, .monitors = false}),
                  spin::BlowUp);
}

TEST_CASE("growth that is real is no explosion") {
  const Warnings warnings;
  const Field<double> one(Grid(8), 1);
  CHECK(mean(solve(u_t = lap(u) + u, one, {.t_end = 200, .dt = 0.02})) / std::exp(200) ==
        doctest::Approx(1).epsilon(1e-4));
  const auto bell = exp(-pow<2>((t - 5) / 0.2) + 0 * z) / (0.2 * std::sqrt(pi));
  CHECK(mean(solve(u_t = lap(u) + bell, 0 * one, {.t_end = 10, .dt = 0.01})) == doctest::Approx(1));
}

TEST_CASE("a bounded solution is not called a singularity") {
  const Field<double> one(Grid(8), 1);
  // A burst of many short steps, late in a long run.
  const auto burst = where(t > 1e6 && t < 1e6 + 1, 300i, 0);
  CHECK(std::abs(mean(solve(u_t = burst * u, one, {.t_end = 2e6, .tolerance = 1e-8})) -
                 std::exp(300i)) < 1e-6);
  // A transient that is shorter than the rounding of t.
  CHECK(mean(solve(u_t = 1e9 * lap(u), one + sample(Grid(8), z),
                   {.t_start = 1e9, .t_end = 1e9 + 1, .tolerance = 1e-8})) == doctest::Approx(1));
  const auto chatter =
      blow_up_of([&] { solve(u_t = where(u < 2, 1, -1), one, {.t_end = 9, .tolerance = 1e-10}); });
  CHECK(contains(chatter.what(), "keeps jumping"));
}
