// A shared grid must give what an ordinary one gives.
#include "mpi/shared.hpp"

namespace {

// Sizes that do not divide evenly, and one with a single panel and only three pairs of rows.
const std::pair<int, int> shapes[] = {{70, 54}, {48, 48}, {10, 8}};

auto with_derivatives(const Field<double>& source) {
  return System{
      u_t = lap(0.02 * u + 0.01 * v) - 1e-4 * lap(lap(u)) - 0.1 * div(u * grad(v)) + source,
      v_t = 0.05 * lap(v) + inv_lap(u) * z * cos(t)};
}

}  // namespace

TEST_CASE("real, complex and system problems equal their serial runs") {
  const Options kinds[] = {{.dt = 0.01, .scheme = Scheme::imex_bdf4},
                           {.dt = 0.01, .scheme = Scheme::lirk4},
                           {.dt = 0.01, .scheme = Scheme::etdrk4_cf},
                           {.dt = 0.01, .scheme = Scheme::etdrk4_eig},
                           {.tolerance = 1e-6, .dealias = true}};
  for (const auto& [n, m] : shapes) {
    for (Options options : kinds) {
      options.t_end = 0.085;
      options.on_warning = [](const std::string&) {};
      const auto run = [&](const Grid& grid) {
        const auto a = pattern_a(grid), b = pattern_b(grid);
        const auto pair = solve(with_derivatives(b), {a, b}, options);
        return std::array<Field<Z>, 4>{solve(allen_cahn(), a, options),
                                       solve(ginzburg_landau(0.01), a, options), pair[0], pair[1]};
      };
      const auto shared = run(shared_grid(n, m)), whole = run(Grid(n, m));
      for (std::size_t i = 0; i < shared.size(); ++i)
        CHECK(local_distance(shared[i], whole[i]) <= 1e-13);
    }
  }
}

TEST_CASE("the schemes that linearise equal their serial runs") {
  const System pde{u_t = -0.01 * div(x * x * grad(lap(u))) + div((2 + v) * grad(u)),
                   v_t = -300 * (v - u * u / 2)};
  for (const auto& [n, m] : {std::pair{38, 30}, std::pair{10, 8}}) {
    for (Options options : {Options{.dt = 0.005}, Options{.tolerance = 1e-3},
                            Options{.dt = 0.005, .scheme = Scheme::epirk4}}) {
      options.t_end = 0.005;
      options.monitors = false;
      const auto run = [&](const Grid& grid) {
        return solve(pde, {pattern_a(grid), pattern_b(grid)}, options)[0];
      };
      CHECK(local_distance(run(shared_grid(n, m)), run(Grid(n, m))) == 0);
    }
    const auto start = pattern_a(shared_grid(n, m));
    CHECK_FAILS("theta = 3.14",
                solve(u_t = z * lap(u), start, {.t_end = 1, .dt = 0.1, .monitors = false}));
  }
}

TEST_CASE("means, global unknowns, functions of the degree and noise equal their serial runs") {
  constexpr spin::GlobalUnknown<1> c("c");
  const auto band = [](double l) { return l == 2 ? 1.0 : 0.0; };
  const auto check = [&](const auto& forcing, const Options& options) {
    const System pde{u_t = -frac_lap(u, 0.6) + c * by_degree(band, u * u) + mean(u) * forcing,
                     ddt(c) = -integral(u * u) * c};
    for (const auto& [n, m] : {std::pair{38, 30}, std::pair{10, 8}}) {
      const auto run = [&](const Grid& grid) {
        return solve(pde, std::tuple{pattern_a(grid), 1.0}, options);
      };
      const auto shared = run(shared_grid(n, m)), whole = run(Grid(n, m));
      CHECK(local_distance(std::get<0>(shared), std::get<0>(whole)) == 0);
      CHECK(std::get<1>(shared) == std::get<1>(whole));
    }
  };
  check(spin::noise(2, 1), {.t_end = 0.05, .dt = 0.01, .monitors = false});
  check(x, {.t_end = 0.05, .tolerance = 1e-5, .scheme = Scheme::rosenbrock4, .monitors = false});
}

TEST_CASE("threads work inside ranks") {
  const Options options{.t_end = 0.05, .dt = 0.01, .threads = 2};
  CHECK(local_distance(solve(allen_cahn(), pattern_a(shared_grid(512, 256)), options),
                       solve(allen_cahn(), pattern_a(Grid(512, 256)), options)) <= 1e-13);
}

TEST_CASE("measures and operators of fields equal the serial ones") {
  for (const auto& [n, m] : shapes) {
    const auto make = [](const Grid& grid) {
      return 1i * pattern_a(grid) + spherical_harmonic(grid, 2, 1) + random_field(grid, 2.5, 7);
    };
    const auto shared = make(shared_grid(n, m)), whole = make(Grid(n, m));
    CHECK(integral(shared) == integral(whole));
    CHECK(norm(shared) == norm(whole));
    CHECK(max_abs(shared) == max_abs(whole));
    CHECK(pole_error(shared) == pole_error(whole));
    CHECK(resolution_error(shared) == resolution_error(whole));
    CHECK(local_distance(helmholtz(lap(shared), 3) + inv_lap(shared),
                         helmholtz(lap(whole), 3) + inv_lap(whole)) == 0);
    CHECK(distance(spin::mpi::gather(shared, Grid(16, 20)), resample(whole, Grid(16, 20))) == 0);
    CHECK(local_distance(resample(shared, shared_grid(100, 36)), resample(whole, Grid(100, 36))) ==
          0);
    CHECK(local_distance(resample(whole, shared.grid()), whole) < 1e-14);
  }
}

TEST_CASE("inner products, combinations and sums of harmonics equal the serial ones") {
  spin::Harmonics<Z> c(3);
  c(3, -2) = Z(1, 2);
  c(1, 0) = 0.5;
  for (const auto& [n, m] : shapes) {
    const Grid shared = shared_grid(n, m), whole(n, m);
    const auto product = [&](const Grid& grid) {
      const std::tuple a{std::vector{pattern_a(grid), pattern_b(grid)}, flow_a(grid), 2.0};
      const std::tuple b{std::vector<Field<Z>>{from_harmonics(grid, c), pattern_a(grid)},
                         flow_b(grid), 3.0};
      return inner(a, linear_combination(0.5, a, -2, b));
    };
    CHECK(product(shared) == product(whole));
    CHECK(local_distance(from_harmonics(shared, c), from_harmonics(whole, c)) == 0);
    if (world_size() == 1) continue;
    CHECK_FAILS("harmonics needs a whole field", harmonics(pattern_a(shared)));
    CHECK_FAILS("power_spectrum needs a whole field", power_spectrum(flow_a(shared)));
    CHECK_FAILS("evaluate needs a whole field", evaluate(flow_a(shared), {}, {}));
  }
}

TEST_CASE("a checkpoint written on two ranks resumes on all of them, and serially") {
  const SharedFolder folder;
  MPI_Comm pair = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, world_rank() < 2 ? 0 : MPI_UNDEFINED, 0, &pair);
  for (const Options& options : {Options{.dt = 0.01}, Options{.tolerance = 1e-7}}) {
    const auto make = [&](const Grid& grid) {
      return Solver(with_derivatives(pattern_a(grid)), {pattern_a(grid), pattern_b(grid)}, options);
    };
    if (pair != MPI_COMM_NULL) {
      auto writer = make(spin::mpi::grid(pair, 70, 54));
      for (int i = 0; i < 5; ++i) writer.step();
      writer.save_checkpoint(folder / "run.nc");
    }
    MPI_Barrier(MPI_COMM_WORLD);
    auto unbroken = make(Grid(70, 54)), serial = make(Grid(70, 54)),
         shared = make(shared_grid(70, 54));
    serial.load_checkpoint(folder / "run.nc");
    shared.load_checkpoint(folder / "run.nc");
    for (auto* solver : {&unbroken, &serial, &shared}) solver->advance_to(0.2);
    CHECK(same_bits(serial.state(), unbroken.state()));
    CHECK(local_distance(shared.state()[0], unbroken.state()[0]) == 0);
  }
  if (pair != MPI_COMM_NULL) MPI_Comm_free(&pair);
}

TEST_CASE("NetCDF files are written from, and read onto, a shared grid") {
  const SharedFolder folder;
  const Options options{.t_end = 0.1, .dt = 0.01};
  solve(ginzburg_landau(0.01), pattern_a(shared_grid(70, 54)), options,
        spin::every(0.05, spin::NetcdfWriter(folder / "run.nc")));
  const auto whole = solve(ginzburg_landau(0.01), pattern_a(Grid(70, 54)), options);
  CHECK(distance(spin::load_netcdf<Z>(folder / "run.nc"), whole) <= 1e-13);
  CHECK(local_distance(spin::load_netcdf<Z>(folder / "run.nc", shared_grid(70, 54)), whole) <=
        1e-13);
}

TEST_CASE("flows and vector fields equal their serial runs") {
  for (const auto& [n, m] : {std::pair{70, 54}, std::pair{10, 8}}) {
    for (Options options : {Options{.dt = 0.01}, Options{.dt = 0.01, .scheme = Scheme::imex_bdf4},
                            Options{.tolerance = 1e-6}}) {
      options.t_end = 0.085;
      options.on_warning = [](const std::string&) {};
      const auto run = [&](const Grid& grid) {
        const auto [velocity, height] = solve(damped_shallow_water(flow_b(grid)),
                                              std::tuple{flow_a(grid), pattern_a(grid)}, options);
        return curl(velocity) + div(velocity) + height + norm(velocity);
      };
      CHECK(local_distance(run(shared_grid(n, m)), run(Grid(n, m))) <= 1e-12);
    }
  }
}

TEST_CASE("steady states, their modes and their branches equal the serial ones") {
  const auto make = [](double r) {
    return u_t = lap(pow<3>(u) - u - r * lap(u)) + div(0.01 * x * u * grad(u));
  };
  const auto run = [&](const Grid& grid) {
    const auto quiet = [](const std::string&) {};
    const auto state = steady_state(make(0.3), sample(grid, 0.1 + 0.7 * x), {.on_warning = quiet});
    const auto mode =
        growth_modes(make(0.3), state, 1, {.tolerance = 1e-6, .on_warning = quiet})[0];
    const auto points =
        follow_branch(make, state, {.from = 0.3, .to = 0.4, .max_points = 2, .on_warning = quiet});
    return state + mode.shape + mode.rate.real() + points.back().state + points.back().unstable;
  };
  CHECK(local_distance(run(shared_grid(32, 24)), run(Grid(32, 24))) <= 1e-12);
}
