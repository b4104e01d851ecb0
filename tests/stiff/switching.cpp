// Stiff reactions, and the way into rosenbrock4 and out of it.
#include "support/problems.hpp"

namespace {

// Robertson's reaction, whose rates are 1e9 apart.
auto robertson(double speed) {
  const auto slow = 0.04 * u;
  const auto back = 1e4 * speed * v * w;
  const auto fast = 3e7 * speed * speed * v * v;
  return System{u_t = 0.01 * lap(u) - slow + back, v_t = 0.02 * lap(v) + slow - back - fast,
                w_t = 0.005 * lap(w) + fast};
}

// u = x cos 3t, whatever the stiffness, which peaks at t = 3.
const auto pulse = exp(-2 * pow<2>(t - 3));
const auto chosen = x * cos(3 * t);
const auto its_rate = -3 * x * sin(3 * t);
auto passing_diffusion() {
  return u_t = (1e-3 + 10 * pulse) * (2 + z) * (lap(u) + 2 * chosen) + its_rate;
}
auto passing_reaction() {
  return u_t = 0.1 * lap(u) + 0.2 * chosen - 1e5 * pulse * pulse * (u - chosen) + its_rate;
}

}  // namespace

TEST_CASE("Robertson's reaction has its published values, in steps that its accuracy sets") {
  const Field<double> one(Grid(8), 1), none(Grid(8));
  spin::Report report;
  const auto end =
      solve(robertson(1), {one, none, none}, {.t_end = 40, .tolerance = 1e-7, .report = &report});
  CHECK(std::abs(mean(end[0]) - 0.7158270687) < 1e-7);  // Hairer and Wanner
  CHECK(std::abs(mean(end[1]) - 9.185534765e-6) < 1e-12);
  CHECK(report.steps < 1000);

  // In space, and with the fast rates up to a million times faster again.
  std::vector<long long> steps;
  for (const double speed : {1.0, 1e3}) {
    const Grid grid(32);
    const auto mixed =
        solve(robertson(speed), {sample(grid, 1 + 0.3 * x * y), sample(grid, 0), sample(grid, 0)},
              {.t_end = 40, .tolerance = 1e-5, .report = &report});
    CHECK(std::abs(mean(mixed[0] + mixed[1] + mixed[2]) - 1) < 1e-6);
    CHECK(report.iterations < 4 * report.solves);
    steps.push_back(report.steps);
  }
  CHECK(steps[0] < 200);
  CHECK(steps[1] < 2 * steps[0]);
}

TEST_CASE("the Oregonator goes through its cycle") {
  const System pde{u_t = 0.01 * lap(u) + 77.27 * (v + u * (1 - 8.375e-6 * u - v)),
                   v_t = 0.01 * lap(v) + (w - (1 + u) * v) / 77.27, w_t = 0.161 * (u - w)};
  const Field<double> one(Grid(8), 1);
  spin::Report report;
  const auto end =
      solve(pde, {one, 2 * one, 3 * one}, {.t_end = 360, .tolerance = 1e-6, .report = &report});
  CHECK(std::abs(mean(end[1]) / 1228.178521549917 - 1) < 1e-5);  // the Bari test set's OREGO
  CHECK(std::abs(mean(end[2]) / 132.0554942846706 - 1) < 1e-5);
  CHECK(report.steps < 10000);  // stability alone would ask for a million

  // A tolerance 10,000 times as tight takes 10 times the steps at fourth order, and 22 at third.
  const auto steps = [&](double tolerance) {
    solve(pde, {one, 2 * one, 3 * one},
          {.t_end = 360, .tolerance = tolerance, .scheme = Scheme::rosenbrock4, .report = &report});
    return static_cast<double>(report.steps);
  };
  const double ratio = steps(1e-7) / steps(1e-3);
  CHECK(ratio > 8);
  CHECK(ratio < 30);
}

TEST_CASE("automatic goes to rosenbrock4 while the explicit part is stiff, and back") {
  const auto start = sample(Grid(32), x);
  const auto check = [&](const auto& pde, Options options) {
    spin::Report report;
    options.t_end = 12;
    options.report = &report;
    CHECK(distance(solve(pde, start, options), std::cos(36) * start) < 1e-5);
    CHECK(report.warnings.empty());
    REQUIRE(report.switches.size() >= 2);
    CHECK(report.switches.front() < 2.5);
    CHECK(report.switches.back() > 3.5);
    CHECK(report.scheme == Scheme::ark4);
    CHECK(report.steps < 2500);
    CHECK(contains(to_string(report), "changes of scheme"));
    CHECK(contains(to_string(report), "iterations"));
  };
  check(passing_diffusion(), {.dt = 0.01});
  check(passing_diffusion(), {.tolerance = 1e-6});
  check(passing_reaction(), {.tolerance = 1e-6});
}

TEST_CASE("the paper's problems stay in their schemes") {
  spin::Report report;
  solve(allen_cahn(), pattern_a(Grid(128)), {.t_end = 1, .dt = 0.01, .report = &report});
  CHECK(report.evaluations == 100 + 3 * 6 + 1);  // the starter's stages, and one estimate
  solve(allen_cahn(), pattern_a(Grid(128)), {.t_end = 10, .tolerance = 1e-6, .report = &report});
  CHECK(report.solves == 0);
  solve(nls(), nls_start(Grid(48)), {.t_end = 1, .tolerance = 1e-7, .report = &report});
  CHECK(report.solves == 0);
  CHECK(report.evaluations < 6.1 * static_cast<double>(report.steps + report.rejected_steps));
}

TEST_CASE("an event is located across a change of scheme") {
  std::vector<double> times;
  solve(passing_diffusion(), sample(Grid(32), x), {.t_end = 8, .tolerance = 1e-7},
        spin::when([](double, const auto& state) { return state(0, pi / 2); },
                   [&](double time, const auto&) { times.push_back(time); }));
  REQUIRE(times.size() == 8);
  for (std::size_t i = 0; i < times.size(); ++i)
    CHECK(std::abs(times[i] - pi * (0.5 + static_cast<double>(i)) / 3) < 1e-5);
}

TEST_CASE("a solve that fails is never accepted") {
  // Fast advection has no preconditioner.
  const Grid grid(96);
  const auto start = sample(grid, exp(30 * (x - 1)));
  const auto pde = (u_t = -advect((1 + 0.5 * z) * tangent(0 * x, -z, y), u));
  CHECK_FAILS("does not converge with dt = 500",
              solve(pde, start, {.t_end = 500, .dt = 500, .scheme = Scheme::rosenbrock4}));
  spin::Report report;
  const auto end = solve(pde, start,
                         {.t_end = 0.3,
                          .dt = 500,
                          .tolerance = 1e-6,
                          .scheme = Scheme::rosenbrock4,
                          .report = &report});
  CHECK(distance(end, solve(pde, start, {.t_end = 0.3, .dt = 1e-3})) < 1e-5);
}

TEST_CASE("the implicit schemes give the same bits on any number of threads") {
  const Grid grid(1024, 48);
  const System pde{u_t = div((2 + v) * grad(u)), v_t = -1e4 * (v - u * u / 2)};
  const auto run = [&](int threads) {
    return solve(pde, {pattern_a(grid), pattern_b(grid)},
                 {.t_end = 2e-4, .dt = 2e-4, .threads = threads, .monitors = false});
  };
  CHECK(same_bits(run(1), run(3)));
}
