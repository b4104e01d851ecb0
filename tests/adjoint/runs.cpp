// Trajectories, against closed forms and differences of whole runs.
#include "support/problems.hpp"

using spin::Input;
using spin::Trajectory;

namespace {

const Grid grid(32);

// The change in Re inner(weight, solve(...)) for each unit of a parameter, to fourth order.
double slope_of(const auto& cost, double h = 1e-3) {
  return (8 * (cost(h) - cost(-h)) - cost(2 * h) + cost(-2 * h)) / (12 * h);
}

}  // namespace

// u = a/√(a² + (1 - a²)e^{-2rt}), with a the start. Its knot and its times lie between the steps.
TEST_CASE("every scheme gives gradients of its order, for observations at any times") {
  const Grid small(8);
  const Input rate("rate", 1.5);
  const auto exact = [](double a, double r, double time) {
    return a / std::sqrt(a * a + (1 - a * a) * std::exp(-2 * r * time));
  };
  const auto cost = [&](double a, double r) {
    return 4 * pi * (exact(a, r, 0.937) + 2 * exact(a, r, 0.411) + 3 * exact(a, r, 0));
  };
  const double by_start = slope_of([&](double h) { return cost(0.3 + h, 1.5); }, 1e-4),
               by_rate = slope_of([&](double h) { return cost(0.3, 1.5 + h); });
  const Field<double> one(small, 1);
  for (const Scheme scheme : all_schemes) {
    CAPTURE(to_string(scheme));
    const auto error = [&](int steps) {
      const Trajectory run(u_t = lap(u) + rate * (u - pow<3>(u)), 0.3 * one,
                           {.t_start = 2,
                            .t_end = 2.98,
                            .dt = 1.0 / steps,
                            .scheme = scheme,
                            .monitors = false,
                            .stops = {2.613}});
      const auto gradient = run.adjoint({2.411, 2.937, 2, 2.411}, {one, one, 3 * one, one});
      return std::abs(integral(gradient.start) - by_start) + std::abs(gradient.of(rate) - by_rate) +
             std::abs(mean(run.state(2.411)) - exact(0.3, 1.5, 0.411));
    };
    CHECK(std::log2(error(80) / error(320)) / 2 > 3.5);
  }
}

TEST_CASE("a stiff variable coefficient, as an input") {
  const Grid fine(48);
  const auto D = sample(fine, exp(1.5 * z + x / 2)), change = sample(fine, x * y + z) * D;
  const auto start = sample(fine, 1 + x * z / 2 + y), weight = sample(fine, y + z * z);
  const auto pde = [](const auto& d) {
    return u_t = div(d * grad(u)) + (2 + x) * lap(u) / 4 - u * u;
  };
  const Input diffusivity("diffusivity", D);
  spin::Report report;
  const Trajectory run(pde(diffusivity), start,
                       {.t_end = 0.5, .tolerance = 1e-7, .report = &report});
  const auto gradient = run.adjoint(weight);
  const auto cost = [&](const auto& d, const auto& from) {
    return inner(weight, solve(pde(d), from, {.t_end = 0.5, .tolerance = 1e-9}));
  };
  const auto central = [](const auto& f) { return (f(2e-3) - f(-2e-3)) / 4e-3; };
  CHECK(report.scheme == Scheme::rosenbrock4);
  CHECK(inner(gradient.of(diffusivity), change) ==
        doctest::Approx(central([&](double h) { return cost(D + h * change, start); }))
            .epsilon(1e-5)
            .scale(0));
  CHECK(inner(gradient.start, D) ==
        doctest::Approx(inner(weight, run.tangent(D))).epsilon(1e-5).scale(0));
  CHECK(inner(gradient.start, D) ==
        doctest::Approx(central([&](double h) { return cost(D, start + h * D / 4); }) * 4)
            .epsilon(1e-5)
            .scale(0));
}

TEST_CASE("noise keeps its path, and a callable has its derivative") {
  const Input gain("gain", 0.4);
  const auto pde = [](const auto& g) {
    return u_t = 0.1 * lap(u) -
                 pointwise([](double a, double b) { return a * a * a * b; }, u, g + 0 * x) +
                 (g + u / 4) * spin::noise(3, 5);
  };
  const auto start = sample(grid, x / 2 + z / 3), weight = sample(grid, 1 + x * y);
  const Options options{.t_start = -0.1, .t_end = 0.333, .dt = 0.01, .monitors = false};
  const Trajectory run(pde(gain), start, options);
  const auto gradient = run.adjoint(weight);
  CHECK(distance(run.state(0.333), solve(pde(gain), start, options)) == 0);
  const double by_start = slope_of(
      [&](double h) { return inner(weight, solve(pde(gain), start + h * weight, options)); });
  CHECK(inner(gradient.start, weight) == doctest::Approx(by_start).epsilon(1e-6));
  CHECK(inner(weight, run.tangent(weight)) == doctest::Approx(by_start).epsilon(1e-6));
  CHECK(gradient.of(gain) == doctest::Approx(slope_of([&](double h) {
                               return inner(weight,
                                            solve(pde(Input("gain", 0.4 + h)), start, options));
                             })).epsilon(1e-6));
}

TEST_CASE("an input may be inside implicit, or multiply it") {
  const Input rate("rate", 1.5);
  const Field<double> one(Grid(8), 1);
  const auto check = [&](const auto& pde) {
    CHECK(Trajectory(pde, one, {.t_end = 0.5, .dt = 0.002}).adjoint(one).of(rate) ==
          doctest::Approx(-2 * pi * std::exp(-0.75)).epsilon(1e-7));
  };
  check(u_t = implicit(-rate * u));
  check(u_t = rate * (lap(u) + implicit(-u)));
}

TEST_CASE("a callable has its slope at arguments of any size, though it hides its rounding") {
  const Field<double> one(Grid(8), 1);
  const auto growth = [&](const auto& f, double start) {
    return mean(Trajectory(u_t = pointwise(f, u), start * one,
                           {.t_end = 0.5, .dt = 0.02, .monitors = false})
                    .tangent(one));
  };
  for (const double size : {0.0, 1e-200, 1e-17, 1e-13, 1e-11, 1e-9, 1e-7}) {
    CAPTURE(size);
    CHECK(growth([](double a) { return 0.7 * (std::exp(a) - 1); }, size) ==
          doctest::Approx(std::exp(0.35)).epsilon(1e-6));
    if (size == 0) continue;
    // This one's own scale is as small as its argument.
    CHECK(growth([size](double a) { return size * std::sin(a / size - 1); }, size) ==
          doctest::Approx(std::exp(0.5)).epsilon(1e-6));
  }
}

TEST_CASE("an unknown within the absolute tolerance is not too rough to store") {
  constexpr spin::GlobalUnknown<1> p("p");
  const Warnings warnings;
  const Trajectory run(
      spin::System{u_t = 0.1 * lap(u) + u / 2 - pow<3>(u) + p * x, ddt(p) = mean(u * y) - p},
      std::tuple{sample(Grid(24), z / 2), 0.0},
      {.t_end = 0.5, .tolerance = 1e-7, .absolute_tolerance = 1e-10});
  CHECK(warnings.messages.empty());
}

TEST_CASE("periodic and held data run backwards rightly") {
  const Input gain("gain", 0.7);
  const Field<double> one(Grid(8), 1);
  for (const auto way :
       {spin::Interpolation::held, spin::Interpolation::linear, spin::Interpolation::cubic}) {
    const auto data = spin::in_time({0.1, 0.25, 0.3}, {1.0, -2.0, 0.5}, {way, 0.4});
    const Options options{.t_end = 1, .tolerance = 1e-9};
    const Trajectory run(u_t = gain * data * u, one, options);
    const double last = integral(run.state(1)), exponent = std::log(last / (4 * pi));
    const auto gradient = run.adjoint(one);
    CHECK(integral(gradient.start) == doctest::Approx(last).epsilon(1e-7));
    CHECK(gradient.of(gain) == doctest::Approx(last * exponent / 0.7).epsilon(1e-7));
  }
}

TEST_CASE(
    "the stored states keep within their bound, and change the gradient only by the run's error") {
  const auto start = sample(grid, 0.5 * x + 0.4i * y * z + 0.2);
  for (Options options :
       {Options{.t_end = 3, .dt = 0.005}, Options{.t_end = 3, .tolerance = 1e-9, .max_dt = 0.02}}) {
    options.monitors = false;
    const Trajectory whole(ginzburg_landau(0.05), start, options);
    const auto gradient = whole.adjoint(start).start, tangent = whole.tangent(start);
    for (const long long states : {24, 100}) {
      CAPTURE(states);
      options.stored_states = states;
      const Trajectory run(ginzburg_landau(0.05), start, options);
      const auto first = run.adjoint(start).start;
      CHECK(distance(first, gradient) < 1e-6 * max_abs(gradient));
      CHECK(distance(run.tangent(start), tangent) < 1e-6 * max_abs(tangent));
      CHECK(distance(run.state(1.234), whole.state(1.234)) < 1e-7);
      CHECK(same_bits(run.adjoint(start).start, first));
    }
  }
}

TEST_CASE("a stiff unknown that follows its forcing has its states between the steps too") {
  const auto pde = (u_t = implicit(-1e9 * u) + 1e9 * sin(5 * t) * x);
  const Trajectory run(pde, Field<double>(Grid(8)), {.t_end = 10, .tolerance = 1e-6});
  for (const double time : {0.37, 4.2, 9.99})
    CHECK(distance(run.state(time), sample(Grid(8), std::sin(5 * time) * x)) < 1e-5);
  const Warnings warnings;
  const Trajectory coarse(pde, Field<double>(Grid(8)),
                          {.t_end = 10, .dt = 0.5, .scheme = Scheme::ark4});
  CHECK(contains(warnings.messages.back(), "too fast to be interpolated"));
}

TEST_CASE("derivatives have the same bits on two threads") {
  const auto start = pattern_a(Grid(272));
  const auto gradient = [&](int threads) {
    return Trajectory(allen_cahn(), start, {.t_end = 0.1, .dt = 0.01, .threads = threads})
        .adjoint(start)
        .start;
  };
  CHECK(same_bits(gradient(1), gradient(2)));
}

TEST_CASE("a switch is never left out in silence") {
  const Warnings warnings;
  const auto start = sample(grid, 2 + x);
  const Options options{.t_end = 0.2, .tolerance = 1e-6};
  const Trajectory of_state(u_t = lap(u) + where(u > 0, 1, log(-u)), start, options);
  CHECK(warnings.messages.empty());
  CHECK(distance(of_state.adjoint(start).start, sample(grid, 2 + std::exp(-0.4) * x)) < 1e-5);
  CHECK(contains(warnings.messages.at(0), "leave out how the switch u > 0 moves"));

  const Input onset("onset", 0.1), gain("gain", 2);
  const auto gradient =
      Trajectory(u_t = where(t > onset && gain > 0, gain, 0), start, options).adjoint(start);
  CHECK(gradient.of(gain) == doctest::Approx(0.8 * pi));
  CHECK_FAILS("no gradient in onset, since it moves a switch", gradient.of(onset));
  CHECK(warnings.messages.size() == 1);
}

TEST_CASE("bad times, weights and inputs are refused, and a run of no length is none of those") {
  const Field<double> f(grid, 1);
  const std::vector layers(2, f);
  const Input gain("gain", 1);
  const Trajectory run(u_t = -gain * u, layers, {.t_start = 1, .t_end = 2, .dt = 0.1});
  CHECK_FAILS("state was given t = 2.5, but the run is from 1 to 2", run.state(2.5));
  CHECK_FAILS("t = nan", run.state(std::nan("")));
  CHECK_FAILS("adjoint was given t = 0", run.adjoint({0}, {layers}));
  CHECK_FAILS("2 times and 1 weights", run.adjoint({1, 2}, {layers}));
  CHECK_FAILS("a weight has 3 layers of u, but the start had 2", run.adjoint(std::vector(3, f)));
  CHECK_FAILS("the direction is on Grid(8), but the run on Grid(32)",
              run.tangent(std::vector(2, Field<double>())));
  CHECK_FAILS("no input named other", run.adjoint(layers).of(Input("other", 1)));
  CHECK_FAILS("gradient.of was given a real field", run.adjoint(layers).of(Input("gain", f)));
  CHECK_FAILS("give at least 24",
              Trajectory(u_t = u, f, {.t_end = 1, .dt = 1, .stored_states = 3}));
  CHECK_FAILS("t_end", Trajectory(u_t = u, f, {.dt = 1}));
  CHECK(run.adjoint({1}, {layers}).of(gain) == 0);
  CHECK_FAILS(
      "spin: in the adjoint, whose t is minus the run's, the solution blew up",
      Trajectory(u_t = 900 * u, 0 * f, {.t_end = 1, .dt = 1e-3, .monitors = false}).adjoint(f));

  const Trajectory still(u_t = u, f, {.t_end = 0, .dt = 1});
  CHECK(distance(still.state(0), f) + distance(still.tangent(f), f) +
            distance(still.adjoint(f).start, f) <
        1e-13);
}
