// Data in time, against exact solutions.
#include <numeric>
#include <random>

#include "support/problems.hpp"
#include "support/tangent.hpp"

using spin::in_time;
using spin::Interpolation;

namespace {

const Grid grid(16);
const std::vector<double> knots{0, 0.213, 0.4471, 0.7, 0.871, 1.2},
    heights{0.3, -1, 0.8, 0.5, 2, -0.4};

// The data, as an independent code interpolates it in interval k.
double interpolated(Interpolation way, std::size_t k, double time) {
  const std::size_t width = way == Interpolation::held ? 1 : way == Interpolation::linear ? 2 : 4;
  const std::size_t first = width < 4 ? k : std::clamp<std::size_t>(k, 1, knots.size() - 3) - 1;
  std::vector<double> p(&heights[first], &heights[first] + width);
  for (std::size_t level = 1; level < width; ++level) {  // Neville's scheme
    for (std::size_t i = 0; i + level < width; ++i)
      p[i] += (p[i + 1] - p[i]) * (time - knots[first + i]) /
              (knots[first + i + level] - knots[first + i]);
  }
  return p[0];
}

// a(1) for a' = -3a + data, from a(0) = 1, by Simpson's rule in each interval.
double response(Interpolation way) {
  double sum = std::exp(-3);
  for (std::size_t k = 0; knots[k] < 1; ++k) {
    const int count = 2000;
    const double h = (std::min(knots[k + 1], 1.0) - knots[k]) / count;
    for (int i = 0; i <= count; ++i) {
      const double s = knots[k] + i * h, weight = i % count == 0 ? 1 : 2 + i % 2 * 2;
      sum += h / 3 * weight * std::exp(3 * (s - 1)) * interpolated(way, k, s);
    }
  }
  return sum;
}

template <class F>
std::vector<F> scaled(const F& shape) {
  std::vector<F> frames;
  frames.reserve(heights.size());
  for (const double height : heights) frames.push_back(height * shape);
  return frames;
}

}  // namespace

// The knots fall at other places within the steps as those shrink, so the order is taken over a
// wide range.
TEST_CASE("every scheme keeps its order with knots between its steps") {
  const auto shape = sample(grid, x);
  std::vector schemes{Scheme::epirk2, Scheme::epirk4};
  schemes.insert(schemes.end(), std::begin(all_schemes), std::end(all_schemes));
  for (const Interpolation way :
       {Interpolation::linear, Interpolation::cubic, Interpolation::held}) {
    const auto data = in_time(knots, scaled(shape), {way});
    // v is u², by way of a nonlinear term, which the exponential schemes do not take exactly.
    const System pde{u_t = lap(u) - u + data, v_t = 2 * u * (data - 3 * u)};
    const auto end = response(way) * shape;
    for (const Scheme scheme : schemes) {
      const auto error = [&](int steps) {
        return distance(solve(pde, {shape, shape * shape},
                              {.t_end = 1, .dt = 1.0 / steps, .scheme = scheme, .monitors = false}),
                        std::array{end, end * end});
      };
      CAPTURE(to_string(scheme));
      CAPTURE(static_cast<int>(way));
      CHECK(std::log2(error(60) / error(240)) / 2 > (scheme == Scheme::epirk2 ? 1.7 : 3.6));
    }
  }
}

TEST_CASE("numbers, complex fields and vectors in time, under a tolerance") {
  const Options options{.t_end = 1, .tolerance = 1e-9};
  const auto shape = sample(grid, x);
  const spin::VectorField flow = sample(grid, perp(grad(x)));
  constexpr spin::GlobalUnknown<1> c;
  for (const Interpolation way :
       {Interpolation::linear, Interpolation::cubic, Interpolation::held}) {
    const double a = response(way);
    const auto number = in_time(knots, heights, {way});
    const auto [field, global] =
        solve(System{u_t = lap(u) - u + number * x, ddt(c) = number - 3 * c}, {shape, 1}, options);
    CHECK(distance(field, a * shape) + std::abs(global - a) < 1e-8);
    CHECK(distance(solve(u_t = lap(u) - u + in_time(knots, scaled(1i * shape), {way}), 1i * shape,
                         options),
                   1i * a * shape) < 1e-8);
    CHECK(distance(solve(u_t = lap(u) - u - 0.5i * lap(in_time(knots, scaled(shape), {way})),
                         1i * shape, options),
                   1i * a * shape) < 1e-8);
    CHECK(distance(solve(ddt(wind) = lap(wind) - wind + in_time(knots, scaled(flow), {way}), flow,
                         options),
                   a * flow) < 1e-8);
  }
}

TEST_CASE("a wind in time carries a tracer over the poles and back") {
  const Grid fine(48);
  const spin::VectorField turn = sample(fine, 4 * perp(grad(x)));
  const auto start = sample(fine, exp(2 * z + y));
  const auto pde = (u_t = -advect(in_time({0.0, 1.0}, {turn, -turn}, {.period = 2}), u));
  const auto at = [&](double time) {
    return solve(pde, start, {.t_start = -4, .t_end = time, .tolerance = 1e-9});
  };
  CHECK(distance(at(-1), start) < 1e-6);
  // By then it has turned clockwise by 1 about the x axis.
  CHECK(distance(at(-1.5), rotate(start, 0, -1, 0)) < 1e-6);
}

TEST_CASE("random periodic data integrates to its mean, far from t = 0") {
  for (std::uint64_t seed = 1; seed <= 20; ++seed) {
    CAPTURE(seed);
    std::mt19937_64 random(seed);
    const auto uniform = [&] { return static_cast<double>(random() % 1000 + 1) / 1000; };
    std::vector<double> times{uniform() - 2}, values{uniform()};
    while (random() % 5 != 0)
      times.push_back(times.back() + uniform()), values.push_back(uniform());
    const double period = times.back() - times[0] + uniform(), start = 3e3 * (uniform() - 0.5);
    const bool is_held = seed % 2 == 0;
    double area = 0;
    for (std::size_t k = 0; k < times.size(); ++k) {
      const std::size_t next = (k + 1) % times.size();
      area += (times[next] + (next == 0 ? period : 0) - times[k]) *
              (values[k] + values[is_held ? k : next]) / 2;
    }
    const auto data =
        in_time(times, values, {is_held ? Interpolation::held : Interpolation::linear, period});
    const Options options{.t_start = start,
                          .t_end = start + 3 * period,
                          .dt = uniform(),
                          .tolerance = seed % 3 == 0 ? 1e-8 : 0};
    CHECK(mean(solve(u_t = data, Field<double>(Grid(8)), options)) ==
          doctest::Approx(3 * area).epsilon(1e-8));
  }
}

TEST_CASE("data that is steep against the rounding of the time takes few steps") {
  const Warnings warnings;
  spin::Report report;
  const Field<double> zero(grid);
  const double late = 1.7e9;
  const Options options{.t_start = late, .t_end = late + 1, .tolerance = 1e-8, .report = &report};
  CHECK(mean(solve(u_t = 0.1 * lap(u) + in_time({late, late + 1}, {zero + 1, zero - 3}), zero,
                   options)) == doctest::Approx(-1).epsilon(1e-5));
  CHECK(report.steps < 100);
  const auto ramp = in_time({0.0, 1000.0, 1000 + 1e-8, 1001.0}, {0, 0, 1, 1});
  CHECK(std::abs(mean(solve(u_t = lap(u) + ramp, zero,
                            {.t_end = 1001, .tolerance = 1e-8, .report = &report})) -
                 0.999999995) < 1e-9);
  CHECK(report.steps < 100);
}

TEST_CASE("frames are loaded once each, as they are needed, and let go") {
  std::vector<double> days(400);
  std::iota(days.begin(), days.end(), 0);
  std::vector<std::weak_ptr<const spin::detail::Values>> loaded;
  const auto load = [&](std::size_t k) {
    CHECK(k == loaded.size());
    const Field<double> frame(grid, static_cast<double>(k));
    loaded.emplace_back(spin::detail::shared_values(frame));
    return frame;
  };
  Solver solver(u_t = lap(u) + in_time(days, load, {Interpolation::cubic}), Field<double>(grid),
                {.dt = 0.4});
  CHECK(loaded.empty());
  int events = 0;
  solver.advance_to(300,
                    spin::when([](double time, const auto&) { return std::cos(pi * time / 10); },
                               [&](double, const auto&) { ++events; }));
  CHECK(events == 30);
  CHECK(mean(solver.state()) == doctest::Approx(45000).epsilon(1e-10));
  CHECK(loaded.size() <= 303);
  CHECK(std::count_if(loaded.begin(), loaded.end(),
                      [](const auto& frame) { return !frame.expired(); }) <= 5);
}

TEST_CASE("data has a derivative in time") {
  const auto a = pattern_a(grid), b = pattern_b(grid);
  const auto field = in_time({0.0, 0.5, 1.0, 2.0}, {a, b, a * b, b * b}, {Interpolation::cubic});
  const auto number = in_time({0, 1}, {1, 3});
  CHECK(tangent_error(u_t = sin(u * field) + number * lap(u * field) + exp(number), a, b) < 1e-7);
}

TEST_CASE(
    "a switch on data is not passed over in silence, and nor are steps that are never judged") {
  const Warnings warnings;
  const Field<double> zero(grid);
  const auto pde = (u_t = where(in_time({0, 1}, {0, 1}) > 0.537, 1, 0) * x);
  CHECK(distance(solve(pde, zero, {.t_end = 1, .tolerance = 1e-7}), sample(grid, 0.463 * x)) <
        1e-6);
  CHECK(warnings.messages.empty());
  static_cast<void>(solve(pde, zero, {.t_end = 1, .dt = 0.1}));
  CHECK(warnings.messages.size() == 1);
  static_cast<void>(solve(u_t = lap(u) + in_time({0.0}, {1.0}, {.period = 0.1}), zero,
                          {.t_end = 2, .dt = 0.1, .scheme = Scheme::etdrk4_cf}));
  CHECK(contains(warnings.messages.back(), "two whole steps in a row"));
}

TEST_CASE("bad data is refused, and a run that would outlast it takes no step") {
  const Field<double> f(grid), coarse(Grid(8));
  CHECK_FAILS("do not rise: time 2 is 1, after 1", in_time({0, 1, 1}, {f, f, f}));
  CHECK_FAILS("time 1 of in_time is nan", in_time({0, std::nan("")}, {f, f}));
  CHECK_FAILS("2 times and 3 values", in_time({0, 1}, {f, f, f}));
  CHECK_FAILS("given 0 times", in_time({}, std::vector<double>()));
  CHECK_FAILS("give at least 4", in_time({0, 1}, {f, f}, {Interpolation::cubic}));
  CHECK_FAILS("leave out a last value", in_time({0, 1}, {f, f}, {.period = 1}));
  CHECK_FAILS("value 1 of in_time is not finite", in_time({0, 1}, {0.0, HUGE_VAL}));
  CHECK_FAILS("value 1 of in_time has a field on Grid(8)", in_time({0, 1}, {f, coarse}));
  CHECK_FAILS("has a field on Grid(8), where Grid(16)",
              Solver(u_t = in_time({0, 1}, {coarse, coarse}), f, {.dt = 1}));
  CHECK_FAILS("lost in rounding",
              Solver(u_t = in_time({0}, {f}, {.period = 1e-20}), f, {.t_start = 1, .dt = 1}));

  const auto pde =
      (u_t = in_time({0, 1, 2, 3}, [&](std::size_t k) { return k < 2 ? f + 1 : coarse; }));
  CHECK_FAILS("would end at t = 3.5, but in_time(data1) has data only from t = 0 to 3",
              solve(pde, f, {.t_end = 3.5, .dt = 1}));
  CHECK_FAILS("would start at t = -1", Solver(pde, f, {.t_start = -1, .dt = 1}));
  CHECK_FAILS("needed at t = 4", tendency(pde, f, 4));
  Solver solver(pde, f, {.dt = 0.25});
  CHECK_FAILS("would end at t = 4", solver.advance_to(4));
  CHECK(solver.time() == 0);
  CHECK_FAILS("value 2 of in_time(data1) has a field on Grid(8)", solver.advance_to(2));
  CHECK(mean(solver.state()) == doctest::Approx(solver.time()));

  Solver to_the_end(u_t = in_time({0.0, 0.3}, {1, 1}), f, {.dt = 0.2});
  to_the_end.step();
  to_the_end.step();
  CHECK(to_the_end.time() == 0.3);
  CHECK_FAILS("where the data of in_time(data1) ends", to_the_end.step());
  CHECK(mean(solve(u_t = in_time({0.0, 0.3}, {1, 1}), f, {.t_end = 3 * 0.1, .dt = 0.1})) ==
        doctest::Approx(0.3));
}
