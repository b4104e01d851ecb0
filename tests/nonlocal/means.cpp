// Integrals in equations, and global unknowns.
#include "support/problems.hpp"
#include "support/reference.hpp"
#include "support/tangent.hpp"

namespace {

constexpr spin::GlobalUnknown<1> c("c");
constexpr spin::GlobalUnknown<2> d("d");

auto wave_pinning() {
  const auto f = c * (0.067 + u * u / (1 + u * u)) - u;
  return System{u_t = 0.02 * lap(u) + f, ddt(c) = -mean(f)};
}

}  // namespace

TEST_CASE("wave pinning matches the reference, and keeps its total under every scheme") {
  const auto start = std::tuple{0.7 + 0.5 * pattern_b(Grid(96)), 2.0};
  const double total = mean(std::get<0>(start)) + 2;
  const auto check = [&](const Options& options) {
    const auto [bound, pool] = solve(wave_pinning(), start, options);
    CHECK(reference::error(bound, reference::wave_pinning) < 1e-6);
    CHECK(std::abs(pool - 1.906281342836) < 1e-6);
    CHECK(std::abs(mean(bound) + pool - total) < 1e-12);
  };
  check({.t_end = 2, .tolerance = 1e-7});
  check({.t_end = 2, .dt = 0.02, .scheme = Scheme::epirk4});
  for (const Scheme scheme : all_schemes) {
    CAPTURE(to_string(scheme));
    check({.t_end = 2, .dt = 0.02, .scheme = scheme});
  }
}

TEST_CASE("volume-conserving Allen-Cahn keeps its volume") {
  const auto start = 0.2 + 0.5 * pattern_a(Grid(96));
  const auto pde = (u_t = 0.02 * lap(u) + u - pow<3>(u) - mean(u - pow<3>(u)));
  for (const Options& options :
       {Options{.t_end = 20, .dt = 0.05}, Options{.t_end = 20, .dt = 0.05, .dealias = true},
        Options{.t_end = 20, .tolerance = 1e-4}}) {
    const auto end = solve(pde, start, options);
    CHECK(std::abs(mean(end) - mean(start)) < 1e-12);
    CHECK(max_abs(end) > 0.9);
  }
}

TEST_CASE("means can be nested, differentiated, complex, and of time or of data") {
  const Grid grid(80, 72);
  const auto a = pattern_a(grid), b = pattern_b(grid);
  const auto error = [&](const auto& e, const auto& exact) {
    return distance(tendency(u_t = e, a, 0.5), exact + 0 * a);
  };
  CHECK(error(mean(u), mean(a)) < 1e-14);
  CHECK(error(integral(u * u * b), integral(a * a * b)) < 1e-13);
  CHECK(error(mean(pow<2>(u - mean(u * x * x))), mean(pow<2>(a - mean(a * sample(grid, x * x))))) <
        1e-14);
  CHECK(error(lap(mean(u * u) * z) + lap(mean(u)), -2 * mean(a * a) * sample(grid, z)) < 1e-11);
  CHECK(error(mean(dot(grad(u), grad(u))), -mean(a * lap(a))) < 1e-11);
  CHECK(error(u * exp(mean(t * z * z)), std::exp(0.5 / 3) * a) < 1e-14);
  CHECK(error(mean(lap(u * u)) + integral(2 + 0 * t), 8 * pi) < 1e-12);
  CHECK(error(1i * mean(exp(1i * u)), 1i * mean(exp(1i * a))) < 1e-14);
  CHECK(error(where(mean(u * u) > 5, u, -u), -a) < 1e-14);
  CHECK(distance(sample(grid, b - mean(b * b * 1.0 + 0 * x)), b - mean(b * b)) < 1e-14);
}

TEST_CASE("a feedback on the mean follows its closed form") {
  const auto start = sample(Grid(16), 0.1 + x);
  const auto end = solve(u_t = lap(u) + u * (1 - mean(u)), start, {.t_end = 3, .tolerance = 1e-9});
  const double growth = std::exp(3) / (0.9 + 0.1 * std::exp(3));
  CHECK(distance(end, growth * sample(start.grid(), 0.1 + std::exp(-6) * x)) < 1e-8);
}

TEST_CASE("global unknowns are under error control, in any order, and when complex or stiff") {
  const auto y10 = sample(Grid(8), z);
  const System oscillator{ddt(d) = -400 * c, u_t = lap(u), ddt(c) = d};
  const auto [speed, field, place] =
      solve(oscillator, std::tuple{0.0, y10, 1e-9}, {.t_end = 1, .tolerance = 1e-8});
  CHECK(std::abs(1e9 * place - std::cos(20)) < 1e-6);
  CHECK(std::abs(1e9 * speed + 20 * std::sin(20)) < 2e-5);
  CHECK(distance(field, std::exp(-2) * y10) < 1e-8);

  const auto [wave, phase] =
      solve(System{u_t = c * u, ddt(c) = 1i * c}, std::tuple{y10, 1.0}, {.t_end = 1, .dt = 0.01});
  CHECK(std::abs(phase - std::exp(1i)) < 1e-7);
  CHECK(distance(wave, std::exp(1i - 1i * std::exp(1i)) * y10) < 1e-7);

  spin::Report report;
  const auto slaved =
      solve(System{u_t = lap(u), ddt(c) = -1e7 * (c - mean(u * u))}, std::tuple{y10, 0.0},
            {.t_end = 1, .tolerance = 1e-6, .report = &report});
  CHECK(std::get<1>(slaved) == doctest::Approx(std::exp(-4) / 3).epsilon(1e-6));
  CHECK(report.steps < 500);
}

TEST_CASE("a fast relaxation takes few steps, even with no field beside it") {
  for (const double rate : {1e4, 1e6}) {
    spin::Report report;
    const auto [end] = solve(System{ddt(c) = -rate * (c - cos(t)) - sin(t)}, std::tuple{1.0},
                             {.t_end = 5, .tolerance = 1e-7, .report = &report});
    CHECK(std::abs(end - std::cos(5)) < 1e-6);
    CHECK(report.steps < 500);
  }
}

TEST_CASE("an explosion that comes to rest is still an explosion") {
  const auto exchange = 1e4 * (c - u * u);
  const System pde{u_t = div((1 + x / 2) * grad(u)) + exchange, ddt(c) = -mean(exchange)};
  const auto start = std::tuple{sample(Grid(32), 1 + 0.1 * (x * y + x)), 2.0};
  const Warnings warnings;
  CHECK_THROWS_AS(solve(pde, start, {.t_end = 0.2, .dt = 0.001}), spin::BlowUp);
  CHECK(std::abs(mean(std::get<0>(solve(pde, start, {.t_end = 0.2, .tolerance = 1e-6}))) -
                 (std::sqrt(13) - 1) / 2) < 1e-6);
}

TEST_CASE("global unknowns work beside vectors") {
  const auto start = sample(Grid(16), perp(grad(z)));
  const System pde{ddt(c) = mean(dot(wind, wind)), ddt(wind) = -c * wind};
  const auto [drag, flow] = solve(pde, std::tuple{0.0, start}, {.t_end = 1, .tolerance = 1e-9});
  const double rate = std::sqrt(2.0 / 3);  // c' = 2/3 - c²
  CHECK(std::abs(drag - rate * std::tanh(rate)) < 1e-8);
  CHECK(distance(flow, start / std::cosh(rate)) < 1e-8);
}

TEST_CASE("the tangent holds for means and global unknowns") {
  const Grid grid(24);
  const auto a = pattern_a(grid), b = pattern_b(grid);
  CHECK(tangent_error(wave_pinning(), std::tuple{a, 2.0}, std::tuple{b, 1.5}) < 1e-7);
  CHECK(tangent_error(u_t = u * mean(sin(t * u * mean(u))) + lap(u * integral(u * u)), a, b) <
        1e-7);
  CHECK(tangent_error(System{ddt(c) = c * conj(c) * t + mean(u), u_t = c * mean(abs2(u)) + c},
                      std::tuple{1.0 + 2i, a + 1i * b}, std::tuple{0.5i, b + 0i * a}) < 1e-7);
}

TEST_CASE("describe shows means, and a mean that is not finite is reported") {
  const auto start = pattern_a(Grid(16));
  const std::string text = describe(wave_pinning());
  CHECK(contains(text, "c_t = -mean("));
  CHECK(contains(describe(u_t = -integral(u * u) * u), "integral(u*u)"));
  CHECK_FAILS("finite", solve(u_t = u / mean(0 * u), start, {.t_end = 1, .dt = 0.1}));
  CHECK_FAILS("not finite",
              solve(wave_pinning(), std::tuple{start, std::nan("")}, {.t_end = 1, .dt = 0.1}));
}
