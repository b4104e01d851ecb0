// steady_state.
#include <random>

#include "steady/shared.hpp"

namespace {
constexpr spin::GlobalUnknown<5> pool("pool");
constexpr spin::VectorUnknown<3> U("U");
}  // namespace

TEST_CASE("a front matches its reference, however the guess is turned and disturbed") {
  const Warnings warnings;
  const Grid grid(64);
  CHECK(std::abs(steady_state(fronts(), sample(grid, tanh(2.2 * z)))(0, 0) - front_at_the_pole) <
        1e-8);
  std::mt19937 random(1);
  std::uniform_real_distribution<double> angle(0, pi);
  for (int seed = 0; seed < 6; ++seed) {
    const auto upright =
        sample(grid, tanh((1 + angle(random)) * z)) + 0.05 * random_field(grid, 1, seed);
    const auto state = steady_state(fronts(), rotate(upright, angle(random), angle(random), 0));
    CHECK(std::abs(maximum(state).value - front_at_the_pole) < 1e-8);
    CHECK(max_abs(tendency(fronts(), state)) < 1e-7);
  }
  CHECK(warnings.messages.empty());
}

TEST_CASE("the iterations do not grow with the grid") {
  const auto effort = [](int n) {
    spin::SteadyReport report;
    const auto pde = (u_t = div((0.1 + 0.05 * x) * grad(u)) + u - pow<3>(u));
    static_cast<void>(steady_state(pde, sample(Grid(n), tanh(2.2 * x)), {.report = &report}));
    return report;
  };
  const spin::SteadyReport coarse = effort(128), fine = effort(256);
  CHECK(fine.residual < 1e-11);
  CHECK(5 * fine.newton_steps <= 6 * coarse.newton_steps);
  CHECK(5 * fine.iterations <= 6 * coarse.iterations);
}

TEST_CASE("units and stiffness do not matter") {
  const auto guess = sample(Grid(64), tanh(2.2 * z));
  for (const auto& [a, b, time, k] : {std::array{1e12, 1e-8, 1e-9, 1.0}, {1.0, 1.0, 1.0, 1e6}}) {
    const System pair{u_t = time * (0.1 * lap(u) + u - pow<3>(u) / (a * a) + k * (a / b * v - u)),
                      v_t = time * (0.1 * lap(v) + v - pow<3>(v) / (b * b) + k * (b / a * u - v))};
    const auto state = steady_state(pair, {a * guess, b * guess});
    CHECK(std::abs(state[1](0, 0) / b - front_at_the_pole) < 1e-8);
    auto modes = growth_modes(pair, state, 5);
    for (auto& mode : modes) mode.rate /= time;
    CHECK(rate_error(modes, front_rates) < 1e-7);
  }
}

TEST_CASE("conserved totals keep their values in the guess") {
  const Grid grid(64);
  const auto b = pattern_b(grid);

  SUBCASE("a mean, in a thin film") {
    const auto film =
        steady_state(u_t = -div(pow<3>(u) * grad(0.5 * (lap(u) + u) - 0.2 * z)), 1 + 0.2 * b);
    CHECK(distance(film, sample(grid, 1 + 0.2 * mean(b) - 0.4 * z)) < 1e-9);
  }
  SUBCASE("a mean and a pool") {
    const auto f = pool * (0.067 + u * u / (1 + u * u)) - u;
    const auto [state, rest] = steady_state(System{u_t = 0.02 * lap(u) + f, ddt(pool) = -mean(f)},
                                            std::tuple{sample(grid, 0.7 + 0.6 * tanh(3 * x)), 1.9});
    CHECK(std::abs(mean(state) + rest - 2.6) < 1e-11);
    CHECK(max_abs(state - mean(state)) > 0.3);
  }
  SUBCASE("heat, in two layers with a varying capacity") {
    const auto capacity = sample(grid, 2 + tanh(2 * x + z));
    const auto [upper, lower] =
        steady_state(System{capacity* u_t = lap(u) + v - u, 3 * v_t = 0.1 * lap(v) + u - v},
                     {b, constant(grid, 1)});
    const double expected = (mean(capacity * b) + 3) / (mean(capacity) + 3);
    CHECK(max_abs(upper - expected) + max_abs(lower - expected) < 1e-9);
  }
  SUBCASE("a norm, by its multiplier") {
    const auto h = -lap(u) + 3 * z * u + 20 * pow<3>(u);
    const auto guess = sample(grid, 0.3 - 0.1 * z);
    const auto state = steady_state(u_t = -h + integral(u * h) / integral(u * u) * u, guess);
    CHECK(std::abs(norm(state) / norm(guess) - 1) < 1e-10);
  }
  SUBCASE("angular momentum") {
    const auto force = perp(grad(x * y));
    const auto turning = perp(grad(0.01 * z));
    const auto flow =
        steady_state(ddt(U) = solenoidal(lap(U) + 2 * U + 4 * force), sample(grid, turning));
    CHECK(norm(flow - sample(grid, force + turning)) < 1e-9);
  }
  SUBCASE("but not one that leaks") {
    const auto state = steady_state((2 + z)* u_t = lap(u) + 1e-6 * (3 - u), b);
    CHECK(max_abs(state - 3) < 1e-3);
  }
}

TEST_CASE("a manufactured flow is found from rest, at a Reynolds number of 1000") {
  const Grid grid(32);
  const auto exact =
      perp(grad(z * z * z - 0.6 * z));  // of degree 3, and so steady without viscosity
  const auto flow =
      steady_state(ddt(U) = solenoidal(-advect(U, U) + 0.002 * (lap(U) + 2 * U) + 0.02 * exact),
                   sample(grid, 0 * exact));
  CHECK(norm(flow - sample(grid, exact)) < 1e-9);
}

TEST_CASE("a complex field keeps a phase, with or without damping") {
  const Grid grid(48);
  const auto pde = (u_t = 0.1 * lap(u) + u - u * abs2(u));
  const auto vortices = steady_state(pde, sample(grid, 1.2 * (x + 1i * y) + 0.1 * z * x));
  CHECK(max_abs(tendency(pde, vortices)) < 1e-7);
  CHECK(max_abs(vortices) > 0.9);
  const auto wave =
      steady_state(u_t = 1i * (lap(u) + u * abs2(u) - 1.5 * u), sample(grid, 1.3 + 0.01 * z));
  CHECK(max_abs(abs2(wave) - 1.5) < 1e-9);
}

TEST_CASE("zero is found exactly, and a tiny state to its own precision") {
  const Warnings warnings;
  const auto b = pattern_b(Grid(32));
  CHECK(max_abs(steady_state(u_t = lap(u) + 1 - exp(u), b)) == 0);
  CHECK(max_abs(1e20 * steady_state(u_t = lap(u) - u + 3e-20 * z, b) - sample(b.grid(), z)) < 1e-3);
  CHECK(warnings.messages.empty());
}

TEST_CASE("with no steady state, it throws with the residual") {
  const auto b = pattern_b(Grid(32));
  for (const double source : {1.0, 1e-6})
    CHECK_THROWS_AS(static_cast<void>(steady_state(u_t = lap(u) + source, b)), spin::NotSteady);
  CHECK_FAILS("no steady state", steady_state(u_t = lap(u) + exp(-u), b));
  spin::SteadyReport report;
  try {
    static_cast<void>(
        steady_state(u_t = lap(u) - u + 0.352 * (1 + z / 2) * exp(u), b, {.report = &report}));
    FAIL("beyond the fold, there is none");
  } catch (const spin::NotSteady& error) {
    CHECK(error.residual() > 1e-4);
    CHECK(error.residual() == report.residual);
    CHECK(contains(error.what(), "residual"));
  }
}

TEST_CASE("steady_state refuses what it cannot do, and warns of a coarse grid") {
  const auto guess = sample(Grid(16), tanh(2.2 * z));
  CHECK_FAILS("depends on t", steady_state(u_t = lap(u) + sin(t), guess));
  CHECK_FAILS("noise", steady_state(u_t = lap(u) + spin::noise(2, 1), guess));
  CHECK_FAILS("not finite", steady_state(u_t = lap(u) + log(u), guess));
  CHECK_FAILS("backwards", steady_state(u_t = z * lap(u) + u, guess));
  CHECK_FAILS("tolerance", steady_state(fronts(), guess, {.tolerance = -1}));
  const Warnings warnings;
  static_cast<void>(steady_state(fronts(), guess));
  REQUIRE(warnings.messages.size() == 1);
  CHECK(contains(warnings.messages[0], "does not resolve the steady state"));
}

TEST_CASE("fast diffusion does not hide a slow mean") {
  const Grid grid(16);
  for (const double d : {1e6, 1e9, 1e11}) {
    CAPTURE(d);
    CHECK(max_abs(steady_state(u_t = d * lap(u) + u - pow<3>(u), sample(grid, 1.3 + 0.1 * z)) - 1) <
          1e-8);
    CHECK_FAILS("no steady state",
                steady_state(u_t = d * lap(u) + 0.1 + u * u, constant(grid, 0.5)));
    CHECK_FAILS("no steady state",
                steady_state(u_t = div(d * (2 + x) * grad(u)) + 0.1 + u * u, constant(grid, 0.5)));
  }
  for (const auto& [d, slow] : {std::pair(1e6, 0.01), {1e8, 0.1}, {1e8, 1e-3}}) {
    const System schnakenberg{u_t = lap(u) + slow * (0.1 - u + u * u * v),
                              v_t = d * lap(v) + slow * (0.9 - u * u * v)};
    const auto state = steady_state(schnakenberg, {constant(grid, 1.01), constant(grid, 0.9)});
    CHECK(max_abs(state[0] - 1) < 1e-8);
    const auto [first, second] = eigenvalues(0.8 * slow, slow, -1.8 * slow, -slow);
    CHECK(rate_error(growth_modes(schnakenberg, state, 2), {first, second}) < 1e-7);
  }
}

TEST_CASE("where something else is conserved, the mean is kept, with a warning") {
  const auto guess = sample(Grid(32), 1 + z + x * x);
  const Warnings warnings;
  CHECK(max_abs(steady_state((1 + u * u)* u_t = lap(u), guess) - 4.0 / 3) < 1e-8);
  CHECK(max_abs(steady_state(u_t = lap(u) + dot(grad(z), grad(u)), guess) - 4.0 / 3) < 1e-8);
  REQUIRE(warnings.messages.size() == 2);
  CHECK(contains(warnings.messages[0], "the mean of the guess"));
}
