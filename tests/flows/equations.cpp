// Equations with vector unknowns.
#include "support/problems.hpp"
#include "support/profile.hpp"
#include "support/reference.hpp"

namespace {

constexpr auto U = wind;

auto whole_depth() {
  return System{ddt(U) = -advect(U, U) - 4 * z * perp(U) - grad(u), u_t = -div(u * U)};
}
auto mean_depth() {
  return System{ddt(U) = -advect(U, U) - 4 * z * perp(U) - grad(u),
                u_t = -div(U) - div((u - 1) * U)};
}
auto start_of_reference(const Grid& grid) {
  return std::tuple{flow_a(grid), 1 + 0.1 * pattern_b(grid)};
}

}  // namespace

TEST_CASE("shallow water matches the reference, however it is written and stepped [slow]") {
  const Warnings warnings;
  const auto check = [](const auto& pde, Options options) {
    CAPTURE(to_string(options.scheme));
    options.t_end = 0.5;
    const auto [velocity, depth] = solve(pde, start_of_reference(Grid(96)), options);
    CHECK(reference::error(curl(velocity), reference::shallow_water_curl) < 1e-6);
    CHECK(reference::error(div(velocity), reference::shallow_water_div) < 1e-6);
    CHECK(reference::error(depth, reference::shallow_water_h) < 1e-6);
  };
  for (const Options& options : {Options{.dt = 0.004}, Options{.tolerance = 1e-9},
                                 Options{.tolerance = 1e-9, .scheme = Scheme::ark4},
                                 Options{.dt = 0.002, .scheme = Scheme::lirk4},
                                 Options{.dt = 0.002, .scheme = Scheme::etdrk4_eig}}) {
    check(whole_depth(), options);
    check(mean_depth(), options);
  }
  CHECK(warnings.messages.empty());
}

TEST_CASE("a flock matches the reference under every scheme [slow]") {
  const Grid grid(96);
  const auto start = sample(grid, 0.1 * perp(grad(pattern_a(grid))) + 0.1 * grad(pattern_b(grid)));
  for (const Scheme scheme : all_schemes) {
    CAPTURE(to_string(scheme));
    const auto end = solve(ddt(U) = -advect(U, U) + (1 - dot(U, U)) * U + 0.05 * lap(U), start,
                           {.t_end = 1, .dt = 0.005, .scheme = scheme});
    CHECK(reference::error(curl(end), reference::flock_curl) < 1e-6);
    CHECK(reference::error(div(end), reference::flock_div) < 1e-6);
  }
}

TEST_CASE("every scheme is of fourth order on a flow") {
  const Grid grid(24);
  const auto a = sample(grid, tangent(y, z * x, 1));
  const auto exact = cos(2 * t) * a;
  const auto pde = (ddt(U) = 0.1 * lap(U - exact) - advect(U, U) + advect(exact, exact) +
                             z * perp(U - exact) - 2 * sin(2 * t) * a);
  for (const Scheme scheme : all_schemes) {
    const auto error = [&](double dt) {
      return distance(solve(pde, a, {.t_end = 1, .dt = dt, .scheme = scheme}), std::cos(2.0) * a);
    };
    CAPTURE(to_string(scheme));
    CHECK(std::log2(error(0.025) / error(0.0125)) == doctest::Approx(4).epsilon(0.08));
  }
}

TEST_CASE("turning a problem turns its solution") {
  const Grid grid(96);
  const auto turn = [](const auto& field) { return rotate(field, 0.4, 1.3, -0.8); };
  const auto run = [](const auto& force, const auto& f, const auto& velocity, const auto& height) {
    return solve(
        System{ddt(U) = -advect(U, U) - f * perp(U) - grad(u) + force, u_t = -div(U) - div(u * U)},
        std::tuple{velocity, height}, {.t_end = 0.2, .dt = 0.01});
  };
  for (unsigned seed = 0; seed < 3; ++seed) {
    const auto noise = [&](unsigned i) { return 0.05 * random_field(grid, 2, 10 * seed + i); };
    const auto force = tangent(noise(0), noise(1), noise(2)),
               start = tangent(noise(3), noise(4), noise(5));
    const auto [a, b] = run(force, 40 * noise(6), start, noise(7));
    const auto [c, d] = run(turn(force), turn(40 * noise(6)), turn(start), turn(noise(7)));
    CHECK(distance(turn(a), c) < 1e-10);
    CHECK(distance(turn(b), d) < 1e-10);
  }
}

TEST_CASE("derivatives of unknowns are linear, and a bare vector is not") {
  CHECK(describe(System{ddt(U) = 2 * (lap(U) - U) - grad(u + u * u) + perp(U) + implicit(-perp(U)),
                        u_t = -3 * div(U + u * U) + curl(U)}) ==
        "wind_t = 2*lap(wind) - grad(u) + implicit(-perp(wind)) + 2*(-wind) - grad(u*u) + "
        "perp(wind)\n"
        "  linear:   2*lap(wind) - grad(u) + implicit(-perp(wind))\n"
        "  explicit: 2*(-wind) - grad(u*u) + perp(wind)\n"
        "u_t = -3*div(wind) + curl(wind) - 3*div(u*wind)\n"
        "  linear:   -3*div(wind) + curl(wind)\n"
        "  explicit: -3*div(u*wind)\n");
  CHECK(contains(describe(u_t = curl(perp(grad(u))) + curl(grad(u))), "linear:   lap(u)\n"));
  CHECK_FAILS("backwards in wind", Solver(ddt(U) = -lap(U), flow_a(Grid(16)), {.dt = 0.1}));
  CHECK_FAILS("the number 2 is where a vector belongs", describe(ddt(U) = 2));
}

TEST_CASE("linear vector terms have their closed forms, at any stiffness") {
  const Grid grid(16);
  const auto swirl = sample(grid, perp(grad(x * y))), spread = sample(grid, grad(z));
  const Options options{.t_end = 1, .tolerance = 1e-9};
  CHECK(distance(solve(ddt(U) = 0.1 * (lap(U) + 2 * U), swirl + spread, options),
                 std::exp(-0.4) * swirl + spread) < 1e-8);
  CHECK(distance(solve(ddt(U) = 1e8 * grad(div(U)), swirl + spread, options), swirl) < 1e-8);
  CHECK(distance(solve(ddt(U) = solenoidal(lap(U) - U), swirl + spread, options),
                 std::exp(-7) * swirl + spread) < 1e-8);
  CHECK(distance(solve(ddt(U) = implicit(perp(U)), spread, options),
                 std::cos(1.0) * spread + std::sin(1.0) * perp(spread)) < 1e-8);

  constexpr spin::VectorUnknown<4> B;
  const auto [first, second] =
      solve(System{ddt(U) = B, ddt(B) = 0}, std::array{swirl, spread}, options);
  CHECK(distance(first, swirl + spread) < 1e-12);
  CHECK(distance(second, spread) < 1e-12);
}

TEST_CASE("a vector is measured as a whole, in any units") {
  const auto steps = [](double unit) {
    const Grid grid(32);
    Solver solver(ddt(U) = solenoidal(-advect(U, U) / unit - 2 * z * perp(U)),
                  unit * sample(grid, perp(grad(x * y + z))), {.tolerance = 1e-6});
    solver.advance_to(1);
    CHECK(solver.report().warnings.empty());
    return solver.report().steps;
  };
  CHECK(steps(1) < 40);
  CHECK(steps(0x1p-90) == steps(1));
}

TEST_CASE("threads, events and set_state work with vectors [slow]") {
  const auto run = [](int threads) {
    const Grid grid(256);
    Solver solver(damped_shallow_water(flow_b(grid)), std::tuple{flow_a(grid), pattern_a(grid)},
                  {.tolerance = 1e-5, .threads = threads});
    solver.advance_to(0.02,
                      spin::when([](double time, const auto&) { return time - 0.01; },
                                 [&](double, const auto& state) {
                                   solver.set_state({perp(std::get<0>(state)), std::get<1>(state)});
                                 }));
    return std::get<0>(solver.state());
  };
  CHECK(same_bits(run(1), run(2)));
}

TEST_CASE("flows get ARK4, and a stage of shallow water takes nine transforms") {
  const Grid grid(32);
  CHECK(Solver(u_t = lap(u) - advect(flow_b(grid), u), pattern_a(grid), {.dt = 0.1}).scheme() ==
        Scheme::ark4);
  CHECK(Solver(u_t = lap(u) - jacobian(inv_lap(u), u), pattern_a(grid), {.dt = 0.1}).scheme() ==
        Scheme::ark4);
  CHECK(Solver(u_t = lap(u) - div(u * grad(z)), pattern_a(grid), {.dt = 0.1}).scheme() ==
        Scheme::imex_bdf4);

  Solver solver(mean_depth(), start_of_reference(grid),
                {.dt = 1e-3, .threads = 1, .monitors = false});
  solver.step();
  spin::detail::Profile profile;
  spin::detail::active_profile = &profile;
  solver.step();
  spin::detail::active_profile = nullptr;
  CHECK(profile[spin::detail::Work::fft].count ==
        6 * 9 * (9 + 3));  // stages, and lines plus panels
}

TEST_CASE("quadratic drag slows a flow by its closed form") {
  const auto start = sample(Grid(64), tangent(-y, x, 0));
  const auto end = solve(ddt(U) = -abs2(U) * U, start, {.t_end = 1, .dt = 0.005});
  CHECK(distance(end, start / sqrt(1 + 2 * dot(start, start))) < 1e-8);
  CHECK(distance(sample(start.grid(), abs(tangent(-y, x, 0))), abs(start)) < 1e-15);
}

TEST_CASE("a saved vector loads on any grid, and its components alone are warned of") {
  const TemporaryFolder folder;
  const std::string path = folder / "wind.nc";
  const Warnings warnings;
  save_netcdf(path, sample(Grid(32), tangent(z, y * z, -x)), "wind");
  for (const Grid& grid : {Grid(32), Grid(48, 16)}) {
    CHECK(distance(load_netcdf_vector(path, "wind_east", "wind_north", grid),
                   sample(grid, tangent(z, y * z, -x))) < 1e-13);
  }
  CHECK(warnings.messages.empty());
  std::ignore = spin::load_netcdf(path, "wind_east");
  CHECK(contains(warnings.messages.at(0), "load_netcdf_vector"));
}
