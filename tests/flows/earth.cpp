// The standard tests of shallow water on the Earth: Williamson et al., J. Comput. Phys. 102 (1992),
// and the Galewsky jet. None has any viscosity unless it says so.
#include "support/flows.hpp"
#include "support/problems.hpp"

using earth::gravity;
using earth::h;
using earth::metre;
using earth::rotation;
using earth::second;
using earth::U;

namespace {

constexpr double day = 24;

auto shallow_water(const Field<double>& f, double depth, const Field<double>& bottom) {
  return System{ddt(U) = -advect(U, U) - f * perp(U) - gravity * grad(h),
                ddt(h) = -depth * div(U) - div((h - depth - bottom) * U)};
}

// Williamson's tests 2 and 5, where `up` is the height along the axis.
auto rigid_flow(const Field<double>& up, double speed, double height) {
  return std::tuple{sample(up.grid(), -speed * perp(grad(up))),
                    height - (rotation * speed + speed * speed / 2) / gravity * up * up};
}

// Runs for 15 days, and checks the drift of the mass, the energy and the potential enstrophy.
void check_invariants(const std::tuple<spin::VectorField, Field<double>>& start,
                      const Field<double>& bottom, double energy, double enstrophy) {
  const auto f = sample(bottom.grid(), 2 * rotation * z);
  const auto invariants = [&](const auto& state) {
    const auto& [velocity, surface] = state;
    const auto depth = surface - bottom;
    return std::array{
        mean(depth),
        mean(depth * dot(velocity, velocity) + gravity * (surface * surface - bottom * bottom)),
        mean(pow<2>(curl(velocity) + f) / depth)};
  };
  const Warnings of_the_grid;
  const auto before = invariants(start);
  const auto after = invariants(solve(shallow_water(f, mean(std::get<1>(start)), bottom), start,
                                      {.t_end = 15 * day, .dt = 0.2}));
  const double limits[] = {1e-13, energy, enstrophy};
  for (std::size_t i = 0; i < 3; ++i) {
    CHECK(std::abs(after[i] / before[i] - 1) < limits[i]);
  }
}

}  // namespace

TEST_CASE("Williamson's test 2 stays steady for 30 days at any angle [slow]") {
  const Warnings warnings;
  for (const int n : {48, 128}) {
    for (const double angle : {0.0, pi / 4, pi / 2 - 0.05}) {
      const auto up = sample(Grid(n), z * std::cos(angle) - x * std::sin(angle));
      const auto [wind0, height0] = rigid_flow(up, 2 * pi / (12 * day), 2.94e4 / 9.80616 * metre);
      const auto [velocity, height] =
          solve(shallow_water(2 * rotation * up, mean(height0), 0 * up), std::tuple{wind0, height0},
                {.t_end = 30 * day, .dt = 60.0 / n});
      CHECK(distance(velocity, wind0) < 1e-9 * max_abs(wind0));
      CHECK(distance(height, height0) < 1e-9 * max_abs(height0));
    }
  }
  CHECK(warnings.messages.empty());
}

TEST_CASE(
    "it does so in vorticity and divergence, with the mean or the largest depth implicit [slow]") {
  for (const double angle : {0.0, pi / 4}) {
    const auto up = sample(Grid(64), z * std::cos(angle) - x * std::sin(angle));
    const auto [wind0, height0] = rigid_flow(up, 2 * pi / (12 * day), 2.94e4 / 9.80616 * metre);
    for (const double depth : {mean(height0), max_abs(height0)}) {
      const auto stream = inv_lap(u);
      const auto potential = inv_lap(v);
      const auto eta = u + 2 * rotation * up;
      const auto energy =
          (dot(grad(stream), grad(stream)) + dot(grad(potential), grad(potential))) / 2 +
          jacobian(stream, potential);
      const System pde{
          u_t = -jacobian(stream, eta) - div(eta * grad(potential)),
          v_t = div(eta * grad(stream)) - jacobian(potential, eta) - lap(energy + gravity * w),
          w_t = implicit(-depth * v) - jacobian(stream, w) - div((w - depth) * grad(potential))};
      const auto end = solve(pde, {curl(wind0), 0 * up, height0},
                             {.t_end = 30 * day, .dt = 0.5, .monitors = false});
      CHECK(distance(end[2], height0) < 1e-9 * max_abs(height0));
    }
  }
}

TEST_CASE("Williamson's test 5, over a mountain, keeps its invariants [slow]") {
  const Grid grid(128);
  const auto mountain = sample(grid, [](double lambda, double theta) {
    return 2000 * metre * std::max(1 - std::hypot(lambda + pi / 2, theta - pi / 3) / (pi / 9), 0.0);
  });
  check_invariants(rigid_flow(sample(grid, z), 20 * metre / second, 5960 * metre), mountain, 1e-6,
                   1e-4);
}

TEST_CASE("Williamson's test 6, a Rossby-Haurwitz wave, keeps its invariants [slow]") {
  const Grid grid(128);
  const auto velocity =
      sample(grid, perp(grad(7.848e-6 / second * z * (real(pow<4>(x + 1i * y)) - 1))));
  const auto height =
      sample(grid, -inv_lap(div(advect(velocity, velocity) + 2 * rotation * z * perp(velocity))) /
                       gravity);
  check_invariants({velocity, height - height(0, 0) + 8000 * metre}, 0 * height, 1e-5, 1e-3);
}

TEST_CASE("the Galewsky jet matches the reference after six days [slow]") {
  const Warnings warnings;
  const auto end = solve(earth::galewsky::equations(earth::galewsky::viscosity),
                         earth::galewsky::start(Grid(256)), {.t_end = 6 * day, .dt = 0.25});
  CHECK(earth::galewsky::error(std::get<0>(end)) < 2e-7);
  CHECK(warnings.messages.empty());
}

TEST_CASE("it runs for twelve days with no viscosity, and is said to be unresolved [slow]") {
  const Warnings warnings;
  const auto start = earth::galewsky::start(Grid(128));
  const auto end = solve(earth::galewsky::equations(0), start, {.t_end = 12 * day, .dt = 0.24});
  CHECK(norm(std::get<0>(end)) / norm(std::get<0>(start)) == doctest::Approx(1).epsilon(0.1));
  CHECK(contains(warnings.messages.at(0), "the grid"));
}
