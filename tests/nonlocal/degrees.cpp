// Functions of the degree.
#include <random>

#include "field/geometry.hpp"
#include "spectral/degree_operator.hpp"
#include "support/problems.hpp"
#include "support/reference.hpp"
#include "support/tangent.hpp"

using spin::by_degree;
using spin::convolve;

namespace {

double lambda_of(double l) { return l * (l + 1); }

// Relative to the largest factor that a harmonic up to that degree has.
void check_frac_lap(int n, std::initializer_list<double> powers) {
  const Grid grid(n);
  const int top = 4 * n / 10;
  for (const int l : {1, 2, top / 3, top}) {
    const auto wave = spherical_harmonic(grid, l, 0) + spherical_harmonic(grid, l, (l + 1) / 2) +
                      spherical_harmonic(grid, l, -l);
    for (const double s : powers) {
      CAPTURE(l);
      CAPTURE(s);
      CHECK(norm(frac_lap(wave, s) / std::pow(lambda_of(l), s) - wave) < 1e-10 * norm(wave));
    }
  }
}

}  // namespace

TEST_CASE("frac_lap scales each harmonic by its factor") {
  check_frac_lap(64, {0.05, 0.5, 0.6, 1, 1.5});
}
TEST_CASE("frac_lap scales each harmonic on a fine grid [slow]") {
  check_frac_lap(1024, {0.25, 0.6});
}

TEST_CASE("any function of the degree scales each harmonic, smooth or not") {
  std::mt19937 random(14);
  const std::function<Z(double)> functions[] = {[](double l) { return l; },
                                                [](double l) { return std::exp(-0.02 * l * l); },
                                                [](double l) { return l > 3 && l < 9 ? 1 : 0; },
                                                [](double l) { return std::cos(pi * l); },
                                                [](double l) { return 1.0 / (l + 2i); },
                                                [](double l) { return std::log(1 + l) - 2; },
                                                [](double l) { return l == 0 ? 7 : 0; }};
  for (const Grid& grid : {Grid(48), Grid(40, 56), Grid(60, 34)}) {
    for (const auto& g : functions) {
      Field<Z> field(grid), exact(grid);
      for (int l = 0; l <= 14; ++l) {
        const auto wave = spherical_harmonic(grid, l, std::uniform_int_distribution(-l, l)(random));
        field = field + 1i * wave;
        exact = exact + 1i * g(l) * wave;
      }
      CAPTURE(&g - functions);
      CHECK(distance(by_degree(g, field), exact) < 1e-10 * max_abs(exact));
    }
  }
}

TEST_CASE("the solves of fractional diffusion need no eigenvectors, however short the step") {
  for (const Grid& grid : {Grid(128), Grid(1024)}) {
    for (const double s : {0.25, 0.6, 0.9, 1.5}) {
      for (const double gamma : {1e-8, 1e-5, 1e-2, 3.0}) {
        const auto difference = [&](double lambda, double* entry) {
          *entry = -1 / (1 + 1 / (gamma * std::pow(lambda, s)));
        };
        CHECK(spin::detail::fit_by_degree(spin::detail::layout_of(grid), {1, difference, true})
                  .has_value());
      }
    }
  }
}

TEST_CASE("convolve has the closed forms of smooth, singular and cut-off kernels") {
  const Grid grid(32);
  const auto one = sample(grid, 1), y1 = sample(grid, x), y2 = sample(grid, x * z);
  const auto all = one + y1 + y2;
  CHECK(distance(convolve([](double s) { return s; }, all), 4 * pi / 3 * y1) < 1e-10);
  CHECK(distance(convolve([](double s) { return 1 / std::sqrt(2 - 2 * s); }, all),
                 4 * pi * (one + y1 / 3 + y2 / 5)) < 1e-6);
  CHECK(distance(convolve([](double s) { return s > 0.3 ? 1 : 0; }, all),
                 pi * (1.4 * one + 0.91 * y1 + 0.273 * y2)) < 1e-10);
}

TEST_CASE("convolve takes in all of a strong singularity, at either end") {
  const auto one = sample(Grid(16), 1);
  for (const double p : {0.7, 0.95}) {
    for (const double end : {-1, 1}) {
      const double total = mean(convolve([&](double s) { return std::pow(1 - end * s, -p); }, one));
      CHECK(total == doctest::Approx(2 * pi * std::pow(2, 1 - p) / (1 - p)).epsilon(1e-8));
    }
  }
}

TEST_CASE("a steep function is right to the rounding of its largest value") {
  const auto wave = spherical_harmonic(Grid(64), 30, 15);
  CHECK(distance(by_degree([](double l) { return std::exp(l / 2 - 15); }, wave), wave) < 1e-9);
  CHECK(distance(by_degree([](double l) { return 1 + std::pow(l / 30, 8); }, wave), 2 * wave) <
        1e-9);
}

TEST_CASE("fractional waves keep their norm over a long run [slow]") {
  for (const int n : {40, 56, 96}) {
    const auto start = sample(Grid(n), x * y);
    for (const double s : {0.5, 0.6, 0.75}) {
      for (const Options& options :
           {Options{.t_end = 20, .tolerance = 1e-6}, Options{.t_end = 20, .dt = 0.03}}) {
        const auto exact = std::polar(1.0, 20 * std::pow(6, s)) * start;
        CHECK(distance(solve(u_t = 1i * frac_lap(u, s), start, options), exact) < 1e-4);
      }
    }
  }
}

TEST_CASE("a bounded function may grow on the grid, but a fractional term may not run backwards") {
  const auto start = sample(Grid(32), x);
  const auto rate = [&](const auto& pde) {
    return std::log(norm(solve(pde, start, {.t_end = 1, .dt = 0.05})) / norm(start));
  };
  CHECK(std::abs(rate(u_t = helmholtz(u, 300)) - 1.0 / 298) < 1e-8);
  CHECK(std::abs(rate(u_t = helmholtz(lap(u), -1000)) - 2.0 / 1002) < 1e-8);
  CHECK(std::abs(rate(u_t = by_degree([](double l) { return l * l / (100 + l * l); }, u)) -
                 1.0 / 101) < 1e-8);
  CHECK_FAILS("diffuses backwards", rate(u_t = (1 + z / 2) * frac_lap(u, 0.8)));
  CHECK_FAILS("diffuses backwards",
              solve(u_t = (2 + x) * frac_lap(u, 0.5), start, {.t_end = 0.1, .tolerance = 1e-6}));
}

TEST_CASE("fractional Allen-Cahn matches the reference under every scheme") {
  const auto pde = (u_t = -0.1 * frac_lap(u, 0.6) + u - pow<3>(u));
  const auto start = 0.8 * pattern_b(Grid(128));
  CHECK(contains(describe(pde), "linear:   -0.1*frac_lap(u, 0.6)"));
  const auto error = [&](const Options& options) {
    return reference::error(solve(pde, start, options), reference::fractional);
  };
  CHECK(error({.t_end = 1, .tolerance = 1e-7}) < 1e-6);
  CHECK(error({.t_end = 1, .dt = 0.02, .scheme = Scheme::epirk4}) < 1e-6);
  for (const Scheme scheme : all_schemes)
    CHECK(error({.t_end = 1, .dt = 0.01, .scheme = scheme}) < 1e-6);
}

TEST_CASE("a neural field matches the reference") {
  const auto kernel = [](double s) { return 4 * std::exp(10 * (s - 1)) - std::exp(2 * (s - 1)); };
  const auto end = solve(u_t = -u + convolve(kernel, tanh(2 * u)), 0.5 * pattern_b(Grid(96)),
                         {.t_end = 1, .tolerance = 1e-7});
  CHECK(reference::error(end, reference::neural_field) < 1e-6);
}

TEST_CASE("stiff functions of the degree are implicit, and the scheme follows their spectrum") {
  const Grid grid(64);
  const auto wave = spherical_harmonic(grid, 3, 2);
  const auto check = [&](const auto& pde, Z rate, Scheme expected) {
    spin::Report report;
    const auto end = solve(pde, wave, {.t_end = 1, .dt = 0.005, .report = &report});
    CHECK(distance(end, std::exp(rate) * wave) < 1e-7);
    CHECK(report.scheme == expected);
    CHECK(report.warnings.empty());
  };
  check(u_t = -1e-3 * frac_lap(u, 2.5), -1e-3 * std::pow(12, 2.5), Scheme::imex_bdf4);
  check(u_t = 0.1i * frac_lap(u, 1.5), 0.1i * std::pow(12, 1.5), Scheme::ark4);
  check(u_t = by_degree([](double l) { return l > 5 ? -1e6 : -1.0; }, u), -1, Scheme::imex_bdf4);
  check(u_t = 0.1 * lap(u) + 0.5 * by_degree([](double l) { return l; }, u), 0.3,
        Scheme::imex_bdf4);
  CHECK_FAILS("frac_lap", solve(u_t = frac_lap(u, 0.75), wave, {.t_end = 1, .dt = 0.01}));
}

TEST_CASE("rosenbrock4 does not take a large multiple of a damping function for growth") {
  const auto pde = (u_t = 100 * by_degree([](double l) { return -l / 100; }, u));
  const auto start = sample(Grid(16), x);
  const auto end = solve(pde, start, {.t_end = 1, .dt = 0.05, .scheme = Scheme::rosenbrock4});
  CHECK(distance(end, std::exp(-1) * start) < 1e-7);
}

TEST_CASE("functions of the degree couple unknowns, and take vectors") {
  const Grid grid(32);
  const auto wave = spherical_harmonic(grid, 4, -1);
  const auto depth = [](double l) { return l; };  // deep water: ω² = l
  const auto end = solve(System{u_t = by_degree(depth, v), v_t = -u}, {wave, 0 * wave},
                         {.t_end = 2, .tolerance = 1e-8});
  CHECK(distance(end[0], std::cos(4) * wave) < 1e-7);

  const auto flow = sample(grid, perp(grad(wave)) + grad(wave));
  const auto damped =
      solve(ddt(wind) = -frac_lap(wind, 0.5), flow, {.t_end = 0.2, .tolerance = 1e-8});
  CHECK(distance(damped, std::exp(-0.2 * std::sqrt(20)) * flow) < 1e-7);
}

TEST_CASE("a fractional term with a variable coefficient takes few steps") {
  const auto pde =
      (u_t = -(2 + z) * frac_lap(u, 0.9) + (2 + z) * std::pow(2, 0.9) * x * exp(-t) - u);
  spin::Report report;
  const auto start = sample(Grid(128), x);
  CHECK(distance(solve(pde, start, {.t_end = 1, .tolerance = 1e-6, .report = &report}),
                 std::exp(-1) * start) < 2e-6);
  CHECK(report.steps < 100);
}

TEST_CASE("Rossby waves with a deformation radius drift at their speed") {
  const Grid grid(32);
  const double f = 9, omega = 5, speed = -2 * omega / (30 + f);
  const auto wave = [&](double shift) {
    return sample(grid, z * real(pow<4>((x + 1i * y) * std::polar(1.0, -shift))));
  };
  const auto end = solve(u_t = -jacobian(helmholtz(u, -f), u + 2 * omega * z), wave(0),
                         {.t_end = 3, .tolerance = 1e-9});
  CHECK(distance(end, wave(3 * speed)) < 1e-8);
}

TEST_CASE("two layers in shear are unstable at the rate of their dispersion relation") {
  const Grid grid(32);
  const double f = 30, omega = 5, shear = 0.5, base = 2 * shear * (1 + f), small = 1e-6, t_end = 3;
  const auto whole = inv_lap(u + v) / 2;
  const auto split = helmholtz(u - v, -2 * f) / 2;
  const System pde{u_t = -jacobian(whole + split, u + 2 * omega * z),
                   v_t = -jacobian(whole - split, v + 2 * omega * z)};

  // For degree 5, the speeds are the eigenvalues of diag(±shear) + diag(2Ω ± base) M⁻¹, where q =
  // Mψ.
  const double own = -(1 / 30.0 + 1 / (30 + 2 * f)) / 2, other = -(1 / 30.0 - 1 / (30 + 2 * f)) / 2;
  const double a = shear + (2 * omega + base) * own, b = (2 * omega + base) * other;
  const double c = (2 * omega - base) * other, d = -shear + (2 * omega - base) * own;
  const Z speed = (a + d) / 2 + std::sqrt(Z(std::pow(a - d, 2) / 4 + b * c));
  REQUIRE(speed.imag() > 0.1);

  const auto wave = small * z * pow<4>(x + 1i * y);
  const auto end = solve(
      pde,
      {sample(grid, base * z + real(wave)), sample(grid, -base * z + real((speed - a) / b * wave))},
      {.t_end = t_end, .dt = 0.01});
  const double growth = norm(end[0] - sample(grid, base * z)) / norm(sample(grid, real(wave)));
  CHECK(std::log(growth) / t_end == doctest::Approx(4 * speed.imag()).epsilon(1e-5));
}

TEST_CASE("the tangent holds for functions of the degree") {
  const Grid grid(24);
  const auto band = [](double l) { return l < 5 ? 1i : 0.5; };
  const auto a = pattern_a(grid), b = pattern_b(grid);
  CHECK(tangent_error(u_t = u * frac_lap(u * u, 0.3) + helmholtz(sin(t * u), -2), a, b) < 1e-7);
  CHECK(tangent_error(u_t = by_degree(band, abs2(u)) * u, a + 1i * b, b + 0i * a) < 1e-7);
}

TEST_CASE("bad functions of the degree are refused, with the degree") {
  const auto start = pattern_a(Grid(16));
  const Options options{.t_end = 1, .dt = 0.1};
  CHECK_FAILS("not finite at degree 0", by_degree([](double l) { return 1 / l; }, start));
  CHECK_FAILS("not finite at degree 3",
              solve(u_t = by_degree([](double l) { return 1 / (l - 3); }, u), start, options));
  CHECK_FAILS("s = -1", frac_lap(start, -1));
  CHECK_FAILS("6", solve(u_t = helmholtz(u, 6), start, options));
  CHECK_FAILS("cannot be integrated", convolve([](double s) { return 1 / (1 - s); }, start));
  CHECK_FAILS("the cosine is", convolve([](double s) { return std::sqrt(s); }, start));
}
