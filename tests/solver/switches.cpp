// Stops, pulses and other forcing that is not smooth.
#include <atomic>

#include "support/problems.hpp"

namespace {

Field<double> constant(double value) { return Field<double>(Grid(8), value); }

// Under every scheme at a fixed step, and under both that adapt.
std::vector<Options> every_way(Options options, double dt, double tolerance) {
  std::vector<Options> ways;
  for (const Scheme scheme : all_schemes) {
    options.scheme = scheme;
    ways.push_back(options);
    ways.back().dt = dt;
    if (scheme != Scheme::lirk4 && scheme != Scheme::ark4) continue;
    ways.push_back(options);
    ways.back().tolerance = tolerance;
  }
  return ways;
}

}  // namespace

TEST_CASE("each side of a stop sees its own value, whichever comparison is written") {
  const auto closed = [](double time) { return time <= 0.3 || time > 0.7123 ? 0.0 : 1.0; };
  for (Options options : every_way({.t_end = 1}, 0.1, 1e-6)) {
    CAPTURE(to_string(options.scheme));
    const Warnings warnings;
    const auto gain = [&](const auto& rate) {
      return mean(solve(u_t = lap(u) + rate, constant(0), options));
    };
    CHECK(std::abs(gain(where(t > 0.3 && t < 0.7123, 1, 0)) - 0.4123) < 1e-12);
    CHECK(std::abs(gain(where(0.1 * t < 0.03 || t - 0.7 >= 0.0123, 0, 1)) - 0.4123) < 1e-12);
    CHECK(std::abs(gain(1.0 * (t > 0) + (t >= 1)) - 1) < 1e-12);
    options.stops = {0.7123, -5, 0.3, 0.3, 7};
    CHECK(std::abs(gain(pointwise(closed, t)) - 0.4123) < 1e-12);
    CHECK(warnings.messages.empty());
  }
}

TEST_CASE("fixed steps land on stops, keep their lattice, and keep their order") {
  std::vector<double> times;
  Solver solver(u_t = lap(u), constant(1), {.dt = 0.25, .stops = {0.3, 0.4, 0.75}});
  solver.advance_to(1, spin::each_step([&](double time) { times.push_back(time); }));
  CHECK(times == std::vector{0.25, 0.3, 0.4, 0.5, 0.75, 1.0});
  CHECK(solver.report().steps == 6);

  const auto start = sample(Grid(8), z);
  for (const Scheme scheme : all_schemes) {
    const auto error = [&](double dt) {
      const auto end = solve(u_t = lap(u) + where(t < 0.4321, 1, -2) * u, start,
                             {.t_end = 1, .dt = dt, .scheme = scheme, .monitors = false});
      return distance(end, std::exp(-0.4321 - 4 * 0.5679) * start);
    };
    CHECK(std::log2(error(0.02) / error(0.005)) / 2 > 3.7);
  }
}

TEST_CASE("outputs beside a stop are right, and leave the trajectory alone") {
  const auto pde = (u_t = lap(u) + where(t < 0.33, 1, -1));
  const Options options{.t_end = 1, .dt = 0.1};
  const auto end =
      solve(pde, constant(0), options, spin::every(0.015, [](double time, const auto& state) {
              CHECK(std::abs(mean(state) - (0.33 - std::abs(time - 0.33))) < 1e-13);
            }));
  CHECK(same_bits(end, solve(pde, constant(0), options)));
}

TEST_CASE("a pulse 1/10,000 of the run wide is never stepped over") {
  for (const double middle : {0.31, 17.77, 50.0, 99.9}) {
    const auto hat = [=](double time) { return std::abs(time - middle) < 0.005 ? 100.0 : 0.0; };
    const auto bell = exp(-pow<2>((t - middle) / 0.002)) / (0.002 * std::sqrt(pi));
    for (const Options& options : every_way({.t_end = 100}, 0.137, 1e-7)) {
      CAPTURE(to_string(options.scheme));
      const auto check = [&](const auto& pulse) {
        const Warnings warnings;
        const auto end = solve(u_t = lap(u) + (1 + z) * (pulse + 1e-3 * t), constant(1), options);
        CHECK(warnings.messages.size() == (options.tolerance > 0 ? 0 : 1));
        if (options.tolerance > 0) CHECK(std::abs(mean(end) - 7) < 1e-5);
      };
      check(pointwise(hat, t));
      check(bell);
    }
  }
}

TEST_CASE("a switch that depends on the state is found by the estimate") {
  for (const Scheme scheme : {Scheme::ark4, Scheme::lirk4}) {
    for (int i = 0; i < 40; ++i) {
      const double level = 1.1 + 0.0217 * i, left = 3 - level;
      const Options options{.t_end = 2, .tolerance = 1e-8, .scheme = scheme};
      CHECK(std::abs(mean(solve(u_t = where(u < level, 1, 3), constant(1), options)) - level -
                     3 * left) < 1e-6);
      CHECK(std::abs(mean(solve(u_t = 1 + max(u - level, 0), constant(1), options)) - level -
                     std::expm1(left)) < 1e-6);
    }
  }
}

TEST_CASE("forcing lifts an unknown from zero, however abruptly or gently") {
  const auto jump = [](double time) { return time < 5.8 ? 0.0 : 1e-20; };
  for (const Scheme scheme : {Scheme::ark4, Scheme::lirk4}) {
    const Warnings warnings;
    const Options options{.t_end = 10, .dt = 1e3, .tolerance = 1e-9, .scheme = scheme};
    const auto end = [&](const auto& rate) {
      return mean(solve(u_t = lap(u) + rate, constant(0), options));
    };
    CHECK(std::abs(end(pointwise(jump, t)) / 4.2e-20 - 1) < 1e-7);
    CHECK(std::abs(end(pow<9>(t)) / 1e9 - 1) < 1e-7);
    CHECK(std::abs(end(max(t - 5.8, 0) - 50 * u) / (4.18 / 50) - 1) < 1e-7);
    CHECK(warnings.messages.empty());
  }
}

TEST_CASE("nothing is evaluated outside the run") {
  for (const Options& options : every_way({.t_start = 0.1, .t_end = 0.8}, 0.01, 1e-8)) {
    std::atomic<int> outside = 0;
    const auto watch = [&](double time) { return outside += time < 0.1 || time > 0.8 ? 1 : 0; };
    Solver solver(u_t = lap(u) + cos(t) + pointwise(watch, t), constant(1), options);
    while (solver.time() < 0.8 - 1e-9) solver.step();
    solve(u_t = lap(u) + cos(t) + pointwise(watch, t), constant(1), options);
    CHECK(outside == 0);
  }
}

TEST_CASE("bad stops and absolute tolerances are refused") {
  const auto run = [](const Options& options) { return solve(allen_cahn(), constant(1), options); };
  CHECK_FAILS("stops has the time nan", run({.t_end = 1, .dt = 0.1, .stops = {0.5, NAN}}));
  CHECK_FAILS("absolute_tolerance = -1", run({.t_end = 1, .dt = 0.1, .absolute_tolerance = -1}));
}

TEST_CASE("a pulse is found even if it would have no effect at the end of the step") {
  const auto pulse = exp(-pow<2>((t - 0.5) / 1e-3)) / (1e-3 * std::sqrt(pi));
  const auto end = solve(System{u_t = pulse * v, v_t = -1}, {constant(1), constant(1)},
                         {.t_end = 1, .tolerance = 1e-8});
  CHECK(std::abs(mean(end[0]) - 1.5) < 1e-7);
}

TEST_CASE("a stop's margin covers the rounding of its condition, and keeps clear of underflow") {
  const Warnings warnings;
  for (Options options : every_way({.t_start = -1, .t_end = 3}, 0.04, 1e-8)) {
    const auto gain = [&](const auto& rate) {
      return mean(solve(u_t = lap(u) + rate, constant(1), options)) - 1;
    };
    CHECK(std::abs(gain(where(15 + 0.1 * t > 15 + 0.1 * 2, 1, 0)) - 1) < 1e-11);
    CHECK(std::abs(gain(where(t > 0, sin(t) * sin(t) / (t * t), 0)) -
                   (1.4246875512805065 - std::pow(std::sin(3), 2) / 3)) < 1e-5);
  }
  CHECK(warnings.messages.empty());
  CHECK(mean(solve(u_t = where(t > 0, pow(t, -0.1), 0), constant(0),
                   {.t_start = -1, .t_end = 1, .tolerance = 1e-9})) == doctest::Approx(1 / 0.9));
}

TEST_CASE("at a fixed step, a switch on the state is warned of") {
  for (const Scheme scheme : {Scheme::imex_bdf4, Scheme::lirk4, Scheme::ark4}) {
    const Warnings warnings;
    solve(u_t = lap(u) + where(u < 0.83, 1, 10), constant(0),
          {.t_end = 1, .dt = 0.02, .scheme = scheme});
    CHECK(warnings.messages.size() == 1);
  }
}

TEST_CASE("an unknown can fall to zero and stay there") {
  const Options options{.t_end = 3, .tolerance = 1e-7};
  CHECK(std::abs(mean(solve(u_t = -sqrt(max(u, 0)), constant(1), options))) < 1e-9);
  CHECK(std::abs(mean(solve(u_t = where(u > 0, -1, 0), constant(1), options))) < 1e-9);
}

TEST_CASE("a switch that slows the run to a crawl is warned of") {
  Solver solver(
      u_t = where(u < 1, 2, 0) - u, constant(0),
      {.tolerance = 1e-7, .on_warning = [](const std::string&) {}, .absolute_tolerance = 1e-7});
  solver.advance_to(10, spin::each_step([&](double) { return solver.report().steps < 11000; }));
  REQUIRE(solver.report().warnings.size() == 1);
  CHECK(contains(solver.report().warnings[0], "keeps jumping"));
  CHECK_FAILS("keeps jumping",
              solve(u_t = where(u < 1, 2, 0) - u, constant(0), {.t_end = 10, .tolerance = 1e-7}));
}
