// Coefficients that vary in space, in time or with the solution, with only a tolerance set.
#include "support/problems.hpp"
#include "support/reference.hpp"

namespace {

Field<double> ripples(const Grid& grid) { return sample(grid, sin(1 + 2 * x * y - 3 * z)); }

// `error(end)` is below 2e-6, in few steps that do not depend on the grid.
void check_natural(const auto& pde, const auto& start, double t_end, const auto& error) {
  long long coarse_steps = 0;
  for (const int n : {128, 256}) {
    CAPTURE(n);
    spin::Report report;
    CHECK(error(solve(pde, start(Grid(n)),
                      {.t_end = t_end, .tolerance = 1e-6, .report = &report})) < 2e-6);
    CHECK(report.scheme == Scheme::rosenbrock4);
    CHECK(report.warnings.empty());
    CHECK(report.steps + report.rejected_steps < 100);
    if (n == 128) coarse_steps = report.steps;
    CHECK(5 * report.steps <= 6 * coarse_steps);
  }
}

auto against(const reference::Values& values) {
  return [&](const Field<double>& end) { return reference::error(end, values); };
}

double iterations_a_solve(const auto& pde, const Field<double>& start, Options options) {
  spin::Report report;
  options.scheme = Scheme::rosenbrock4;
  options.monitors = false;
  options.report = &report;
  solve(pde, start, options);
  return static_cast<double>(report.iterations) / static_cast<double>(report.solves);
}

}  // namespace

TEST_CASE("a heat capacity of land and sea matches the reference [slow]") {
  const auto sea = (1 + tanh(3 * x + 0.9 * z)) / 2;
  check_natural((1 + 29 * sea * sea)* u_t = 0.5 * div((1 + 0.5 * y) * grad(u)) - u + z * cos(2 * t),
                pattern_b, 0.5, against(reference::heat_capacity));
}

TEST_CASE("Cahn-Hilliard with a degenerate mobility matches the reference [slow]") {
  check_natural(
      u_t = div((1 - u * u) * grad(pow<3>(u) - u - 0.01 * lap(u))),
      [](const Grid& grid) { return 0.7 * pattern_b(grid); }, 0.05,
      against(reference::degenerate_mobility));
}

TEST_CASE("a thin film matches the reference, and keeps its volume [slow]") {
  check_natural(
      u_t = -div(pow<3>(u) * grad(0.02 * (lap(u) + 2 * u) - z)),
      [](const Grid& grid) { return 1 + 0.2 * pattern_b(grid); }, 0.05,
      [](const Field<double>& end) {
        CHECK(std::abs(mean(end) - 1) < 1e-14);
        return reference::error(end, reference::thin_film);
      });
}

TEST_CASE("a variable diffusivity is solved however it is split [slow]") {
  const auto error = [](const Field<double>& end) { return std::abs(end(0.4, 0.3) - 0.00849774); };
  check_natural(u_t = (2 + z) * lap(u), ripples, 0.5, error);
  check_natural(u_t = 3 * lap(u) + (z - 1) * lap(u), ripples, 0.5, error);
  const Warnings warnings;
  CHECK(error(solve(u_t = 3 * lap(u) + (z - 1) * lap(u), ripples(Grid(64)),
                    {.t_end = 0.5, .dt = 1e-3})) < 1e-8);
  CHECK(warnings.messages.empty());
}

TEST_CASE("a forcing that balances a stiff linear part takes few steps") {
  check_natural(
      u_t = 1e6 * lap(u) + 2e6 * cos(t) * z, [](const Grid& grid) { return sample(grid, z); }, 10,
      [](const Field<double>& end) {
        return std::abs(end(0, 0) - std::cos(10) - std::sin(10) / 2e6);
      });
}

TEST_CASE("a contrast of 300 takes few iterations, on any grid [slow]") {
  const auto smooth = exp(std::log(300.0) * (1 + 0.6 * x + 0.8 * z) / 2);
  const auto coast = 1 + 299 * (1 + tanh(3 * x + 0.9 * z)) / 2;
  for (const int n : {128, 512}) {
    CAPTURE(n);
    const Options one_long_step{.t_end = 0.1, .dt = 0.1};  // solved to 1e-10
    CHECK(iterations_a_solve(u_t = div(smooth * grad(u)), ripples(Grid(n)), one_long_step) < 20);
    CHECK(iterations_a_solve(u_t = div(coast * grad(u)), ripples(Grid(n)),
                             {.t_end = 0.2, .dt = 0.1, .tolerance = 1e-2}) < 20);
    CHECK(iterations_a_solve(u_t = -0.01 * div(smooth * grad(lap(u))), ripples(Grid(n)),
                             one_long_step) < 20);
  }
}

// With s = sin²θ, the operators keep polynomials in z: div(s grad z) = -4sz, and Δz = -2z.
TEST_CASE("coefficients may reach zero, at the poles or along curves through them") {
  const Grid grid(48);
  const Options options{.t_end = 1, .tolerance = 1e-8, .scheme = Scheme::rosenbrock4};
  const auto check = [&](const auto& along) {
    const auto s = 1 - along * along;
    const auto chosen = along * cos(t);
    const auto rate = -along * sin(t);
    const auto start = sample(grid, along), end = std::cos(1) * start;
    CHECK(distance(solve(u_t = div(s * grad(u)) + rate + 4 * s * chosen, start, options), end) <
          1e-7);
    CHECK(distance(solve(u_t = -div(s * grad(lap(u))) + rate + 8 * s * chosen, start, options),
                   end) < 1e-7);
  };
  check(sample(grid, z));
  check(sample(grid, 0.6 * x + 0.8 * y));
  for (const auto& a : {sample(grid, x * x), sample(grid, pow<4>(0.6 * x + 0.8 * y * z))}) {
    CHECK(iterations_a_solve(u_t = div(a * grad(u)), ripples(grid), {.t_end = 0.1, .dt = 0.1}) <
          50);
    CHECK(iterations_a_solve(u_t = -0.01 * div(a * grad(lap(u))), ripples(grid),
                             {.t_end = 0.01, .dt = 0.01}) < 50);
  }
}

TEST_CASE(
    "a growing sphere, a complex coefficient, a viscosity and cross-diffusion follow closed "
    "forms") {
  const Grid grid(32);
  const auto shape = spherical_harmonic(grid, 3, 2);
  const Options options{.t_end = 1, .tolerance = 1e-8, .scheme = Scheme::rosenbrock4};
  CHECK(distance(solve(pow<2>(1 + t)* u_t = lap(u), shape, options), std::exp(-6) * shape) < 1e-8);
  // The coefficients cancel, but spin cannot know that.
  const auto a = 2 + x * y;
  CHECK(distance(solve(a* u_t = (0.1 + 0.3i) * a * lap(u), shape, options),
                 std::exp(-1.2 - 3.6i) * shape) < 1e-7);
  const auto flow = sample(grid, perp(grad(shape)) + grad(shape));
  CHECK(distance(solve(a * ddt(wind) = 0.1 * a * lap(wind), flow, options), std::exp(-1.2) * flow) <
        1e-7);
  const auto [p, q] =
      solve(System{a* u_t = a * lap(0.2 * u + 1e19 * v), a* v_t = a * lap(0.2 * v + 1e-21 * u)},
            {shape, 0 * shape}, options);
  CHECK(distance(p, std::exp(-2.4) * std::cosh(1.2) * shape) < 1e-7);
  CHECK(distance(1e20 * q, -std::exp(-2.4) * std::sinh(1.2) * shape) < 1e-7);
}

TEST_CASE("diffusing backwards is an error that says where") {
  const auto start = pattern_b(Grid(32));
  for (const Options& options :
       {Options{.t_end = 1, .dt = 0.01}, Options{.t_end = 1, .tolerance = 1e-6},
        Options{.t_end = 1, .dt = 1e-4, .scheme = Scheme::lirk4}}) {
    CHECK_FAILS("backwards in u at lambda = 0, theta = 1.57 and t = 0",
                solve(u_t = (0.5 - x) * lap(u), start, options));
    CHECK_FAILS("theta = 3.14",
                solve(u_t = -div((0.9 + z) * grad(lap(u))) + lap(u), start, options));
    CHECK_FAILS("backwards in v",
                solve(System{u_t = lap(u), v_t = -u * u * lap(v)}, {start, start}, options));
    CHECK_FAILS("backwards", solve(System{u_t = lap(u) + (2 + z) * lap(v), v_t = lap(u + v)},
                                   {start, start}, options));
  }
  for (const Options& options :
       {Options{.t_end = 2, .dt = 0.01}, Options{.t_end = 2, .tolerance = 1e-6}})
    CHECK_FAILS("backwards", solve(u_t = (2 + z - 2 * t) * lap(u), start, options));
  // A higher order covers it, and so may another unknown.
  const Options brief{.t_end = 0.01, .tolerance = 1e-4, .monitors = false};
  CHECK_NOTHROW(solve(u_t = z * lap(u) - 0.1 * lap(lap(u)), start, brief));
  CHECK_NOTHROW(solve(System{u_t = -0.1 * z * z * lap(u) + lap(v), v_t = lap(2 * v - u)},
                      {start, start}, brief));
}

TEST_CASE("a factor of u_t divides the right-hand side") {
  CHECK(describe(2 * u_t = lap(u) - u) == describe(u_t = (lap(u) - u) / 2));
  CHECK(describe(-u_t* 3 = lap(u)) == describe(u_t = lap(u) / 3 / -1));
  CHECK(describe(u_t / 4 = lap(u)) == describe(u_t = 4 * lap(u)));
  const auto start = spherical_harmonic(Grid(16), 2, 1);
  CHECK(distance(solve(1i * u_t = -lap(u), start, {.t_end = 1, .dt = 1e-3}),
                 std::exp(-6i) * start) < 1e-9);
  CHECK_FAILS("coefficient", solve(0 * u_t = lap(u), start, {.t_end = 1, .dt = 0.1}));
  CHECK_FAILS("finite", solve((1 - z)* u_t = lap(u), start, {.t_end = 1, .dt = 0.1}));
}

TEST_CASE("tendency is the right-hand side") {
  const Grid grid(128);
  const auto a = sample(grid, x * y), b = sample(grid, z);
  CHECK(distance(tendency(u_t = lap(u) - 1e-3 * lap(lap(u)) + u * u * t, a, 2),
                 -6.036 * a + 2 * a * a) < 1e-8);
  CHECK(distance(tendency(1i * u_t = lap(u), a), 6i * a) < 1e-10);
  const auto [p, q] = tendency(System{u_t = v * lap(u), v_t = implicit(u)}, {a, b});
  CHECK(distance(p, -6 * a * b) < 1e-10);
  CHECK(distance(q, a) < 1e-14);
  const auto turning = sample(grid, perp(grad(b)));
  const auto [force, rise] = tendency(System{ddt(wind) = lap(wind) - grad(u), u_t = -div(u * wind)},
                                      std::tuple{turning, b});
  CHECK(distance(force, sample(grid, -2 * turning - grad(b))) < 1e-9);
  CHECK(max_abs(rise) < 1e-10);
  CHECK_FAILS("not finite", tendency(u_t = log(u), a));
}

TEST_CASE("dealiasing does not hinder the solves") {
  const auto pde = (u_t = div((1.1 + x) * grad(u)));
  const auto start = sample(Grid(64), x * y + z);
  for (const double dt : {0.01, 0.1}) {
    const Options plain{.t_end = 0.3, .dt = dt}, dealiased{.t_end = 0.3, .dt = dt, .dealias = true};
    CHECK(iterations_a_solve(pde, start, dealiased) < 20);
    CHECK(distance(solve(pde, start, dealiased), solve(pde, start, plain)) < 1e-4);
  }
}
