// Inputs, and Solver::set.
#include "support/problems.hpp"

using spin::Input;

namespace {

const Grid grid(16);

}  // namespace

TEST_CASE("every scheme keeps its order across a set, in the linear and in the explicit part") {
  const auto shape = sample(grid, x);
  const Input diffusivity("diffusivity", 1), decay("decay", 0.5);
  const Input force("force", Field<double>(grid));
  // u = a(t) x, and v = u².
  const System pde{u_t = diffusivity * lap(u) - decay * u + force,
                   v_t = 2 * u * (force - (2 * diffusivity + decay) * u)};
  const double a = std::exp(-2.5 * 0.313 - 1.1 * (0.5 - 0.313) - 2.6 * (0.671 - 0.5));
  const auto end = (3 / 2.6 + (a - 3 / 2.6) * std::exp(-2.6 * (1 - 0.671))) * shape;
  std::vector schemes{Scheme::automatic, Scheme::epirk2, Scheme::epirk4};
  schemes.insert(schemes.end(), std::begin(all_schemes), std::end(all_schemes));
  const auto error = [&](const Options& options) {
    Solver solver(pde, {shape, shape * shape}, options);
    solver.advance_to(0.313);
    solver.set(diffusivity, 0.3);
    solver.advance_to(0.5);
    solver.set(decay, 2);
    solver.advance_to(
        1, spin::at_times({0.671}, [&](double, const auto&) { solver.set(force, 3 * shape); }));
    return distance(solver.state(), std::array{end, end * end});
  };
  for (const Scheme scheme : schemes) {
    CAPTURE(to_string(scheme));
    const auto at = [&](int steps) {
      return error({.dt = 1.0 / steps, .scheme = scheme, .monitors = false});
    };
    CHECK(std::log2(at(60) / at(240)) / 2 > (scheme == Scheme::epirk2 ? 1.7 : 3.6));
  }
  CHECK(error({.tolerance = 1e-9}) < 1e-8);
  CHECK(error({.tolerance = 1e-9, .scheme = Scheme::rosenbrock4}) < 1e-8);
}

TEST_CASE("an input stands wherever its value could") {
  const Grid fine(32);
  const auto a = pattern_a(fine), b = pattern_b(fine);
  const auto flow = [&](const auto& k, const auto& f, const auto& V) {
    using std::exp;
    return System{ddt(wind) = -k * advect(wind, wind) - k * grad(u) + exp(-k) * lap(wind) + f * V,
                  (1 + k) * u_t = -div(wind) / k - frac_lap(u, k) + helmholtz(u * u, k) +
                                  advect(V, f * u) + where(t > k / 20, pow(2 + u, k), 0)};
  };
  const Options options{.t_end = 0.1, .dt = 0.02, .monitors = false};
  const Input k("k", 0.1);
  const Input f("f", b);
  const Input V("V", flow_a(fine));
  Solver solver(flow(k, f, V), {flow_a(fine), 0.1 * a}, options);
  solver.set(k, 0.7);
  solver.set(f, a);
  solver.set(V, flow_b(fine));
  solver.advance_to(0.1);
  const auto [W, h] = solve(flow(0.7, a, flow_b(fine)), {flow_a(fine), 0.1 * a}, options);
  CHECK(distance(std::get<0>(solver.state()), W) + distance(std::get<1>(solver.state()), h) <
        1e-12);

  CHECK(distance(sample(fine, k * z + f), sample(fine, 0.1 * z + b)) < 1e-15);
  CHECK(distance(sample(fine, k * z), sample(fine, 0.1 * z)) == 0);
  CHECK(contains(describe(u_t = 2 * k * lap(u) + f * u), "linear:   2*k*lap(u)\n  explicit: f*u"));
  CHECK(distance(steady_state(u_t = k * lap(u) - u + z, a), sample(fine, z / 1.2)) < 1e-9);
  CHECK(mean(tendency(u_t = where(k > 1, 1 / (k - 0.1), 2) * lap(u) + k, a)) ==
        doctest::Approx(0.1));
}

TEST_CASE("the automatic scheme follows the linear part, and a refused value changes nothing") {
  const Input alpha("alpha", 0.0 + 0i);
  const auto shape = sample(grid, x);
  Solver solver(u_t = alpha * lap(u) + alpha * u, shape, {.dt = 0.01});
  solver.advance_to(0.2);
  solver.set(alpha, 1);
  CHECK(solver.scheme() == Scheme::imex_bdf4);
  solver.advance_to(0.4);
  CHECK_FAILS("diffuses backwards", solver.set(alpha, -1));
  CHECK_FAILS("not finite", solver.set(alpha, std::nan("")));
  solver.advance_to(0.5);
  solver.set(alpha, 1i);
  CHECK(solver.scheme() == Scheme::lirk4);
  solver.advance_to(1);
  CHECK(distance(solver.state(), std::exp(-0.3 - 0.5i) * shape) < 1e-7);
  CHECK(solver.report().warnings.empty());
}

TEST_CASE("a set belongs to one solver, and one that changes nothing leaves the bits alone") {
  const Input gain("gain", 0.5);
  const Input source("source", pattern_b(grid));
  const auto pde = (u_t = gain * lap(u) + source - u * u * u);
  const Options options{.t_end = 0.2, .dt = 0.01, .monitors = false};
  const auto start = pattern_a(grid), plain = solve(pde, start, options);
  Solver one(pde, start, options), other(pde, start, options);
  one.set(gain, 2);
  other.advance_to(0.2, spin::each_step([&](double) {
                     other.set(Input("gain", 9), 0.5);
                     other.set(source, pattern_b(grid));
                   }));
  CHECK(same_bits(other.state(), plain));
}

TEST_CASE("a controller that sets in every step is still watched, and can still go implicit") {
  const Input rate("rate", 1.0);
  const auto run = [&](const auto& pde, const Options& options, double value) {
    Solver solver(pde, sample(grid, 1 + x / 2), options);
    solver.advance_to(1, spin::each_step([&](double time) { solver.set(rate, value + time); }));
    return solver.report();
  };
  const auto quiet = [](const std::string&) {};
  CHECK(contains(
      run(u_t = 0.1 * lap(u) + 1i * rate * u, {.dt = 0.05, .on_warning = quiet}, 30).warnings.at(0),
      "too large"));
  const auto stiff = (u_t = 0.1 * lap(u) - rate * (u - cos(t) - x));
  CHECK(run(stiff, {.tolerance = 1e-5}, 1e6).steps < 2000);
}

TEST_CASE("bad inputs are refused") {
  const Field<double> f(grid);
  const Input gain("gain", 1);
  const Input source("source", f);
  Solver solver(u_t = lap(u) / gain + source, f, {.dt = 0.1});
  CHECK_FAILS("no input named gian; its inputs are gain, source", solver.set(Input("gian", 1), 2));
  CHECK_FAILS("gain is a real number, but set was given a real field",
              solver.set(Input("gain", f), f));
  CHECK_FAILS("the new value of source has a field on Grid(8)",
              solver.set(source, Field<double>(Grid(8))));
  CHECK_FAILS("the new value of gain is not finite", solver.set(gain, HUGE_VAL));
  CHECK_FAILS("divides by zero", solver.set(gain, 0));
  CHECK_FAILS(
      "cannot set an input",
      solver.advance_to(
          1, spin::when([&](double time, const auto&) { return solver.set(gain, 1), time - 0.55; },
                        [](double, const auto&) {})));
  CHECK_FAILS("the input k is not finite", Input("k", std::nan("")));
  CHECK_FAILS("cannot name an input", Input("a + b", 1));
  CHECK_FAILS("two different inputs are named 'gain'", describe(u_t = gain * u + Input("gain", 2)));
  CHECK_FAILS("as is an unknown or a coordinate", describe(u_t = Input("u", 2)));
  CHECK_FAILS("source has a field on Grid(16), where Grid(8)",
              tendency(u_t = source, Field<double>(Grid(8))));
}
