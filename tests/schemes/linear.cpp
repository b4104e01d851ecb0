// Linear parts beyond αΔ. On a harmonic of degree l, Δ is the number s = -l(l+1).
#include <random>

#include "support/problems.hpp"

namespace {

const Grid& grid() {
  static const Grid small(24, 22);
  return small;
}
Field<double> harmonic() { return spherical_harmonic(grid(), 3, -2); }
constexpr double s = -12;

Scheme chosen_for(const auto& pde) { return Solver(pde, harmonic(), {.dt = 1e-3}).scheme(); }
Scheme chosen_for_system(const auto& pde) {
  return Solver(pde, {harmonic(), harmonic()}, {.dt = 1e-3}).scheme();
}

}  // namespace

TEST_CASE("polynomials up to the fourth power, with real, complex and repeated roots") {
  std::mt19937 random(3);
  std::uniform_real_distribution<double> coefficient(-1, 1);
  for (int trial = 0; trial < 6; ++trial) {
    const double a = coefficient(random), b = coefficient(random) / 12,
                 c = coefficient(random) / 144;
    const double d = trial < 2 ? 0 : coefficient(random) / 1728,
                 e = -(1.5 + coefficient(random)) / 20736;
    const auto pde = (u_t = implicit(a * u) + lap(b * u + lap(c * u + lap(d * u + e * lap(u)))));
    const auto exact = std::exp(a + s * (b + s * (c + s * (d + s * e)))) * harmonic();
    for (const Scheme scheme : all_schemes) {
      CAPTURE(to_string(scheme));
      CHECK(distance(solve(pde, harmonic(), {.t_end = 1, .dt = 2e-3, .scheme = scheme}), exact) <
            1e-8);
    }
  }
  // With dt = 0.25, LIRK4's I - hL/4 is (1 - Δ/64)².
  const auto double_root = (u_t = 0.5 * lap(u) - lap(lap(u)) / 256);
  const auto slow = spherical_harmonic(grid(), 1, 0);
  CHECK(distance(solve(double_root, slow, {.t_end = 1, .dt = 0.25, .scheme = Scheme::lirk4}),
                 std::exp(-1 - 1.0 / 64) * slow) < 1e-6);
}

TEST_CASE("a defective diffusion matrix, and a species that does not diffuse") {
  const Field<double> zero(grid());
  for (const Scheme scheme : all_schemes) {
    CAPTURE(to_string(scheme));
    const Options options{.t_end = 1, .dt = 2e-3, .scheme = scheme};
    // 0.1 (I + N) with N = [[1, 1], [-1, -1]], whose square is zero.
    const auto jordan = solve(System{u_t = lap(0.2 * u + 0.1 * v), v_t = -0.1 * lap(u)},
                              {harmonic(), zero}, options);
    const auto decayed = std::exp(0.1 * s) * harmonic();
    CHECK(distance(jordan, std::array{(1 + 0.1 * s) * decayed, -0.1 * s * decayed}) < 1e-8);
    const auto driven =
        solve(System{v_t = 0.1 * lap(u), u_t = 0.1 * lap(u)}, {zero, harmonic()}, options);
    CHECK(distance(driven, std::array{decayed - harmonic(), decayed}) < 1e-8);
  }
}

TEST_CASE("u_t = -lap v, v_t = lap u goes to ARK4, and agrees with u_t = i lap u") {
  const System pair{u_t = -lap(v), v_t = lap(u)};
  CHECK(chosen_for_system(pair) == Scheme::ark4);
  const auto a = pattern_a(Grid(48)), b = pattern_b(Grid(48));
  for (const Scheme scheme : {Scheme::lirk4, Scheme::ark4, Scheme::etdrk4_eig}) {
    const Options options{.t_end = 0.1, .dt = 1e-3, .scheme = scheme};
    const auto [re, im] = solve(pair, {a, b}, options);
    // By the norm, since at the poles LIRK4's rounding alone is about 1e-11.
    CHECK(norm(re + 1i * im - solve(u_t = 1i * lap(u), a + 1i * b, options)) < 1e-11);
  }
}

TEST_CASE("the wave equation") {
  const System wave{u_t = implicit(v), v_t = lap(u)};
  CHECK(chosen_for_system(wave) == Scheme::ark4);
  for (const Scheme scheme : {Scheme::lirk4, Scheme::etdrk4_eig}) {
    const auto end = solve(wave, {harmonic(), Field<double>(grid())},
                           {.t_end = 1, .dt = 5e-3, .scheme = scheme});
    CHECK(distance(end[0], std::cos(std::sqrt(-s)) * harmonic()) < 1e-8);
  }
}

TEST_CASE("a system of eight, coupled in a ring") {
  const auto link = []<int I>(spin::Unknown<I> own) {
    return ddt(own) =
               lap(0.1 * own + 0.05 * spin::Unknown<(I + 1) % 8>()) + spin::Unknown<(I + 7) % 8>();
  };
  const auto ring = [&]<int... I>(std::integer_sequence<int, I...>) {
    return System{link(spin::Unknown<I>())...};
  }(std::make_integer_sequence<int, 8>{});
  const Z turn = std::polar(1.0, pi / 4), rate = s * (0.1 + 0.05 * turn) + 1.0 / turn;
  std::array<Field<double>, 8> start, end;
  for (int i = 0; i < 8; ++i) {
    start[i] = std::pow(turn, i).real() * harmonic();
    end[i] = (std::pow(turn, i) * std::exp(rate)).real() * harmonic();
  }
  for (const Scheme scheme : {Scheme::automatic, Scheme::lirk4, Scheme::etdrk4_eig}) {
    CHECK(distance(solve(ring, start, {.t_end = 1, .dt = 5e-3, .scheme = scheme}), end) < 1e-8);
  }
}

TEST_CASE("the automatic choice follows the eigenvalues") {
  CHECK(chosen_for(u_t = lap(u)) == Scheme::imex_bdf4);
  CHECK(chosen_for(u_t = -lap(u) - lap(lap(u))) == Scheme::imex_bdf4);
  CHECK(chosen_for(u_t = std::polar(1.0, 69 * pi / 180) * lap(u)) == Scheme::imex_bdf4);
  CHECK(chosen_for(u_t = std::polar(1.0, -71 * pi / 180) * lap(u)) == Scheme::lirk4);
  CHECK(chosen_for(u_t = lap(u) + 1i * lap(lap(u))) == Scheme::ark4);
  CHECK(chosen_for(u_t = u * u) == Scheme::ark4);
  CHECK(chosen_for_system(System{u_t = lap(u), v_t = u}) == Scheme::imex_bdf4);
  CHECK(chosen_for_system(System{u_t = lap(u - 2 * v), v_t = lap(v + 2 * u)}) == Scheme::imex_bdf4);
  CHECK(chosen_for_system(System{u_t = lap(u - 3 * v), v_t = lap(v + 3 * u)}) == Scheme::ark4);
}

TEST_CASE("backward diffusion is refused, and bounded growth is not") {
  CHECK_FAILS("ill-posed", chosen_for(u_t = -1e-9 * lap(u)));
  CHECK_FAILS("ill-posed", chosen_for(u_t = lap(u) + 1e-12 * lap(lap(u))));
  CHECK_FAILS("ill-posed", chosen_for(u_t = (-1e-3 + 1i) * lap(u)));
  CHECK_FAILS("ill-posed", chosen_for(u_t = 1i * lap(lap(u)) - lap(u)));
  CHECK_FAILS("in u and v", chosen_for_system(System{u_t = lap(u + 2 * v), v_t = lap(v + 2 * u)}));
  CHECK_FAILS("ill-posed", chosen_for_system(System{u_t = implicit(v), v_t = -lap(u)}));
  CHECK(chosen_for_system(System{u_t = lap(u) + implicit(u - v), v_t = implicit(u + v)}) ==
        Scheme::ark4);
  CHECK(chosen_for_system(System{u_t = -lap(u + 0.01 * lap(u)) + implicit(v), v_t = implicit(u)}) ==
        Scheme::imex_bdf4);
}

TEST_CASE("schemes refuse what they cannot do") {
  const auto attempt = [](const auto& pde, Options options) {
    return Solver(pde, harmonic(), options).time();
  };
  CHECK_FAILS("90 degrees", attempt(nls(), {.dt = 1e-3, .scheme = Scheme::imex_bdf4}));
  CHECK_FAILS("dispersive", attempt(nls(), {.dt = 1e-3, .scheme = Scheme::etdrk4_cf}));
  CHECK_FAILS("dispersive", attempt(nls(), {.dt = 1e-9, .scheme = Scheme::etdrk4_cf}));
  CHECK_FAILS("dispersive",
              attempt(u_t = (1.0 + 2i) * lap(u), {.dt = 0.1, .starter = Scheme::etdrk4_cf}));
  for (const Scheme scheme : all_schemes) {
    CHECK_FAILS("grow at the rate 1e+03",
                attempt(u_t = implicit(1000 * u), {.dt = 0.5, .scheme = scheme}));
  }
  // I - L/4 has the roots -8 and -10. Neither is an eigenvalue, but -8 makes a pivot vanish.
  CHECK_FAILS("singular", solve(u_t = -lap(lap(u)) - 18 * lap(u) - implicit(76 * u), harmonic(),
                                {.t_end = 1, .dt = 1, .scheme = Scheme::lirk4}));
  CHECK_FAILS(
      "etdrk4_eig on Grid(8, 1048576) needs 17.6 TB",
      Solver(allen_cahn(), Field<double>(Grid(8, 1 << 20)), {.dt = 1, .scheme = Scheme::etdrk4_eig})
          .time());
}

TEST_CASE("rounding errors do not feed on growing modes of the linear part") {
  // The linear part grows at the rate 10 for l = 0, and the explicit part holds it back.
  for (const Grid& shape : {Grid(16), Grid(18)}) {
    const auto end = solve(u_t = implicit(10 * u) + 0.01 * lap(u) - 11 * u + x, pattern_a(shape),
                           {.t_end = 100, .dt = 0.01, .monitors = false});
    CHECK(distance(end, sample(shape, x / 1.02)) < 1e-12);
  }
}

TEST_CASE("growth between two whole degrees is no growth") {
  // A membrane's degrees 0 and 1 are neutral, and all others decay.
  const auto membrane = (u_t = -100 * (lap(lap(u)) + 2 * lap(u)));
  const auto neutral = sample(grid(), 1 + x);
  for (const Options& options : {Options{.t_end = 5, .dt = 0.05, .monitors = false},
                                 Options{.t_end = 5, .tolerance = 1e-6}}) {
    CHECK(distance(solve(membrane, neutral + harmonic(), options), neutral) < 1e-7);
  }
  CHECK(chosen_for(u_t = std::polar(1.0, 1.5 * pi) * lap(u)) == Scheme::lirk4);
}

TEST_CASE("the units of coupled unknowns do not matter") {
  for (const double unit : {1.0, 1e8, 1e16, 1e-40}) {
    CAPTURE(unit);
    const auto coupled = [&](double a, double b, double c) {
      return System{u_t = a * lap(u) + b * unit * lap(v), v_t = c / unit * lap(u) + a * lap(v)};
    };
    for (const Scheme scheme : {Scheme::automatic, Scheme::lirk4, Scheme::etdrk4_eig}) {
      const Options options{.t_end = 0.1, .dt = 2e-4, .scheme = scheme};
      const auto [re, im] =
          solve(coupled(0.5, -1, 1), {unit * harmonic(), 0 * harmonic()}, options);
      CHECK(distance(re / unit + 1i * im, std::exp(0.1 * s * (0.5 + 1i)) * harmonic()) < 1e-9);
      const auto driven = solve(coupled(0.5, 0, 1), {unit * harmonic(), 0 * harmonic()}, options);
      CHECK(distance(driven[1], 0.1 * s * std::exp(0.05 * s) * harmonic()) < 1e-9);
    }
    // A coupling that is negligible must stay so.
    const auto apart =
        solve(coupled(0.5, 0, 1), {harmonic(), harmonic()}, {.t_end = 0.1, .dt = 2e-4});
    CHECK(distance(apart[0], std::exp(0.05 * s) * harmonic()) < 1e-9);
    CHECK(chosen_for_system(coupled(0, -1, 1)) == Scheme::ark4);
    CHECK_FAILS("ill-posed", chosen_for_system(coupled(1, 2, 2)));
  }
}
