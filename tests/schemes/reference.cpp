// Against solutions from other methods. Each equation is written as in its paper.
#include "support/reference.hpp"

#include "support/problems.hpp"

TEST_CASE("Allen-Cahn matches the reference under every scheme [slow]") {
  for (const Scheme scheme : all_schemes) {
    CAPTURE(to_string(scheme));
    const auto end = solve(allen_cahn(), allen_cahn_start(Grid(256)),
                           {.t_end = 1, .dt = 5e-3, .scheme = scheme});
    CHECK(reference::error(end, reference::allen_cahn) < 1e-6);
    CHECK(std::abs(integral(end) + 0.542424075) < 1e-6);  // these two are from Dedalus 3.0.5
    CHECK(std::abs(norm(end) - 1.950967679) < 1e-6);
  }
}

TEST_CASE("the nonlinear Schroedinger equation matches the reference [slow]") {
  for (const Scheme scheme : {Scheme::automatic, Scheme::etdrk4_eig}) {
    const auto end = solve(nls(), nls_start(Grid(96)), {.t_end = 1, .dt = 5e-4, .scheme = scheme});
    CHECK(reference::error(end, reference::nls) < 1e-6);
  }
}

TEST_CASE("the paper's Ginzburg-Landau run matches the discrete reference [slow]") {
  const double c = std::cos(pi / 8), s = std::sin(pi / 8);
  const auto start =
      sample(Grid(1024), (cos(40 * (c * x - s * z)) + cos(40 * y) + cos(40 * (s * x + c * z))) / 3);
  const Warnings warnings;
  Solver solver(ginzburg_landau(1e-4), start, {.dt = 0.1});
  CHECK(solver.scheme() == Scheme::imex_bdf4);
  solver.advance_to(10);
  CHECK(reference::error(solver.state(), reference::ginzburg_landau_bdf4_t10) < 1e-7);
  solver.advance_to(100);
  CHECK(reference::error(solver.state(), reference::ginzburg_landau_bdf4_t100) < 1e-7);

  const auto end =
      solve(ginzburg_landau(1e-4), start, {.t_end = 10, .dt = 0.1, .scheme = Scheme::lirk4});
  CHECK(reference::error(end, reference::ginzburg_landau_lirk4_t10) < 1e-7);
  CHECK(warnings.messages.empty());
}

TEST_CASE("Gierer-Meinhardt matches the reference") {
  const auto [a, h] =
      solve(gierer_meinhardt(), gierer_meinhardt_start(Grid(96)), {.t_end = 2, .dt = 5e-3});
  CHECK(reference::error(a, reference::gierer_meinhardt_u) < 1e-6);
  CHECK(reference::error(h, reference::gierer_meinhardt_v) < 1e-6);
}

TEST_CASE("a forced equation matches the reference") {
  const auto pde = (u_t = 0.05 * lap(u) + z * u - pow<3>(u) + x * y * sin(3 * t));
  CHECK(reference::error(solve(pde, pattern_b(Grid(96)), {.t_end = 1, .dt = 5e-3}),
                         reference::forced) < 1e-6);
}

TEST_CASE("Swift-Hohenberg matches the reference under every scheme [slow]") {
  const auto one_plus_lap = [](auto f) { return f + lap(f) / 36; };
  const auto pde = (u_t = 0.3 * u - one_plus_lap(one_plus_lap(u)) + 0.5 * u * u - pow<3>(u));
  for (const Scheme scheme : all_schemes) {
    CAPTURE(to_string(scheme));
    const auto end =
        solve(pde, 0.5 * pattern_a(Grid(96)), {.t_end = 2, .dt = 5e-3, .scheme = scheme});
    CHECK(reference::error(end, reference::swift_hohenberg) < 1e-6);
  }
}

TEST_CASE("Cahn-Hilliard matches the reference under every scheme [slow]") {
  for (const Scheme scheme : all_schemes) {
    CAPTURE(to_string(scheme));
    const auto end = solve(cahn_hilliard(), 0.3 * pattern_a(Grid(128)),
                           {.t_end = 0.05, .dt = 1e-4, .scheme = scheme});
    CHECK(reference::error(end, reference::cahn_hilliard) < 1e-6);
  }
}

TEST_CASE("cross-diffusion matches the reference under every scheme") {
  const System pde{u_t = 0.02 * lap(u) + 0.01 * lap(v) + u * (1 - u - 0.5 * v),
                   v_t = -0.03 * lap(u) + 0.05 * lap(v) + v * (0.3 * u - 0.2)};
  const Grid grid(64);
  for (const Scheme scheme : all_schemes) {
    CAPTURE(to_string(scheme));
    const auto end = solve(pde, {1 + 0.3 * pattern_a(grid), 1 + 0.3 * pattern_b(grid)},
                           {.t_end = 1, .dt = 5e-3, .scheme = scheme});
    CHECK(reference::error(end[0], reference::cross_diffusion_u) < 1e-6);
    CHECK(reference::error(end[1], reference::cross_diffusion_v) < 1e-6);
  }
}

TEST_CASE("Kuramoto-Sivashinsky matches the reference") {
  const auto pde = (u_t = -lap(u) - 0.02 * lap(lap(u)) - 0.5 * dot(grad(u), grad(u)));
  const auto end = solve(pde, 0.3 * pattern_a(Grid(96)), {.t_end = 0.2, .dt = 5e-4});
  CHECK(reference::error(end, reference::kuramoto_sivashinsky) < 1e-6);
}

TEST_CASE("Keller-Segel matches the reference") {
  const System pde{u_t = 0.1 * lap(u) - 0.3 * div(u * grad(v)), v_t = 0.2 * lap(v) + u - v};
  const Grid grid(64);
  const auto end = solve(pde, {1 + 0.3 * pattern_a(grid), 1 + 0.3 * pattern_b(grid)},
                         {.t_end = 0.5, .dt = 2e-3});
  CHECK(reference::error(end[0], reference::keller_segel_u) < 1e-6);
  CHECK(reference::error(end[1], reference::keller_segel_v) < 1e-6);
}
