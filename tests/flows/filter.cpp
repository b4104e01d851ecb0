// Explicit derivatives have no growing modes of their own, and the filter that ensures it keeps
// what the grid resolves.
#include "spectral/lowpass.hpp"
#include "support/problems.hpp"

TEST_CASE("the rational step is flat below its edge and small beyond") {
  for (const double stop : {1.1, 1.2345, 1.32, 2.0}) {
    const auto fractions = spin::detail::lowpass(stop);
    const auto step = [&](double s) {
      double sum = 0;
      for (const auto& [pole, residue] : fractions) sum += (residue / (s - pole)).real();
      return sum;
    };
    for (int i = 0; i <= 1000; ++i) {
      CHECK(std::abs(step(i / 1000.0) - 1) < 1.01e-12 * i / 1000 + 2e-14);
      CHECK(std::abs(step(stop * std::pow(1.02, i))) <= 0.01);
    }
  }
}

TEST_CASE("one harmonic turns rigidly at nine tenths of the top degree, on any grid") {
  struct Case {
    int n, m, l, k;
    double tilt, error;
  };
  const Case cases[] = {{64, 64, 28, 5, 0, 1e-9},   {64, 64, 29, 28, 1, 1e-8},
                        {64, 64, 28, 5, 1, 1e-7},   {32, 32, 14, 1, 1, 1e-8},
                        {128, 64, 28, 28, 1, 1e-9}, {32, 96, 43, 10, 0, 1e-8},
                        {256, 64, 36, 36, 0, 3e-7}};
  for (const Case& c : cases) {
    CAPTURE(c.l);
    const Warnings warnings;
    const Grid grid(c.n, c.m);
    const auto fine = spherical_harmonic(Grid(128), c.l, c.k);
    const auto end = solve(u_t = jacobian(c.tilt * x + (1 - c.tilt) * z, u), resample(fine, grid),
                           {.t_end = 0.3, .dt = 0.02 / c.l});
    CHECK(distance(end, resample(rotate(fine, 0.3 * (1 - c.tilt), 0.3 * c.tilt, 0), grid)) <
          c.error);
    CHECK(warnings.messages.empty());
  }
}

TEST_CASE("what the filter removes is warned of") {
  // On this grid, its wavenumbers in each direction are low enough, but its degree is not.
  const Warnings warnings;
  const auto start = sample(Grid(64), pow<28>(x + 1i * y) * pow<2>(1 - 16 * z * z));
  const Options options{.t_end = 0.01, .dt = 1e-3};
  solve(u_t = 28i * u, start, options);
  CHECK(warnings.messages.empty());
  solve(u_t = d_lambda(u), start, options);
  CHECK(warnings.messages.size() == 1);
}

TEST_CASE("a bell is carried over the poles fifty times [slow]") {
  const Grid grid(64);
  const auto bell = sample(grid, exp(10 * (y - 1)));
  const auto velocity = sample(grid, tangent(0, -z, y));
  const Options options{.t_end = 100 * pi, .dt = pi / 100, .monitors = false};
  CHECK(distance(solve(u_t = -advect(velocity, u), bell, options), bell) < 1e-3);
  CHECK(distance(solve(u_t = -div(u * velocity), bell, options), bell) < 1e-3);
}

TEST_CASE("a variable diffusivity may be split in any way") {
  const Grid grid(64);
  const auto a = (1 + x * x) / 2;
  const Options options{.t_end = 1, .tolerance = 1e-6};
  CHECK(distance(solve(u_t = lap(u) + div((a - 1) * grad(u)), random_field(grid, 1, 1), options),
                 solve(u_t = div(a * grad(u)), random_field(grid, 1, 1), options)) < 1e-6);
}

TEST_CASE("waves over an uneven bottom keep their energy") {
  const Grid grid(64);
  const auto depth = 1 - 0.64 * z * z;
  const auto start = sample(grid, x * z + y);
  const auto [spread, height] =
      solve(System{u_t = -lap(v), v_t = implicit(-u) - div((depth - 1) * grad(inv_lap(u)))},
            {0 * start, start}, {.t_end = 2, .dt = 1e-3});
  CHECK(max_abs(height) == doctest::Approx(0.667).epsilon(1e-3));
  const auto velocity = grad(inv_lap(spread));
  CHECK(mean(sample(grid, depth * dot(velocity, velocity) + height * height)) ==
        doctest::Approx(mean(start * start)).epsilon(1e-9));
}

TEST_CASE("a divergence keeps the mean to rounding, resolved or not") {
  const auto start = 1 + 0.1 * random_field(Grid(64), 1, 1);
  const auto end =
      solve(System{u_t = lap(u) - 12 * div(u / (1 + u * u) * grad(v)), v_t = lap(v) + u - v},
            {start, start}, {.t_end = 10, .dt = 2e-3, .monitors = false});
  CHECK(max_abs(end[0]) > 3);
  CHECK(std::abs(mean(end[0]) - mean(start)) < 1e-13);
}

TEST_CASE("a Laplacian cancels its inverse, on a sharp front too") {
  const auto front = sample(Grid(32), tanh(30 * (x + z - 0.3)));
  CHECK(distance(value_by_solver(u - lap(inv_lap(u)), front, front), 0 * front + mean(front)) <
        1e-13);
}

TEST_CASE("rotating waves keep their energy with dealiasing too [slow]") {
  constexpr spin::VectorUnknown<1> U;
  const auto start = sample(Grid(32), x * y + z);
  const auto [velocity, height] = solve(System{ddt(U) = -2 * z * perp(U) - grad(u), u_t = -div(U)},
                                        std::tuple{spin::VectorField(start.grid()), start},
                                        {.t_end = 240, .dt = 0.03, .dealias = true});
  CHECK(std::hypot(norm(velocity), norm(height)) == doctest::Approx(norm(start)).epsilon(1e-4));
}

TEST_CASE("a magnetised layer stays steady on a grid with few longitudes [slow]") {
  constexpr spin::VectorUnknown<1> U;
  constexpr spin::VectorUnknown<2> B;
  const Grid grid(32, 64);
  const auto turning = sample(grid, tangent(z, 0, -x));
  const auto height = sample(grid, 1 - 0.325 * y * y);
  const auto end =
      solve(System{ddt(U) = -advect(U, U) + advect(B, B) - 2 * y * perp(U) - grad(u),
                   ddt(B) = advect(B, U) - advect(U, B), u_t = -div(u * U)},
            std::tuple{0.3 * turning, 0.2 * turning, height}, {.t_end = 60, .dt = 0.04});
  CHECK(distance(std::get<2>(end), height) < 1e-9);
}

TEST_CASE("rotating waves of every degree gain no energy over an uneven bottom [slow]") {
  constexpr spin::VectorUnknown<1> U;
  for (const int n : {40, 48, 64, 96}) {
    const Grid grid(n);
    const auto depth = sample(grid, 1 + 0.6 * x * z + 0.2 * y),
               start = random_field(grid, 4 * pi / (n - 3), 1);
    const auto [velocity, height] =
        solve(System{ddt(U) = -2 * z * perp(U) - grad(u), u_t = -div(depth * U)},
              std::tuple{spin::VectorField(grid), start},
              {.t_end = 100, .dt = 3.0 / n, .monitors = false});
    CAPTURE(n);
    CHECK(mean(depth * dot(velocity, velocity) + height * height) < mean(start * start));
  }
}
