// Explicit derivatives, against closed forms. For p = a·r and q = b·r with unit vectors a and b:
// ∇p·∇q = a·b - pq, Δp = -2p, and jacobian(p, q) = r·(a × b).
#include "support/problems.hpp"
#include "support/profile.hpp"

namespace {

const auto p = (2 * x - y + 2 * z) / 3;
const auto q = (3 * x + 4 * z) / 5;
const auto p_dot_q = 14.0 / 15 - p * q;
const auto p_cross_q = (-4 * x - 2 * y + 3 * z) / 15;
const auto lap_exp_p = (1 - p * p - 2 * p) * exp(p);

// With u = e^p and v = sin q. The distance is the largest on the grid, poles included.
double error(const auto& expression, const auto& exact) {
  double worst = 0;
  for (const Grid& grid : {Grid(48), Grid(50, 46)}) {
    const auto value = value_by_solver(expression, sample(grid, exp(p)), sample(grid, sin(q)));
    worst = std::max(worst, distance(value, sample(grid, exact)));
  }
  return worst;
}

std::size_t transforms_in_a_step(const auto& equation) {
  Solver solver(equation, pattern_a(Grid(32)),
                {.dt = 1e-4, .scheme = Scheme::lirk4, .threads = 1, .monitors = false});
  solver.step();
  spin::detail::Profile profile;
  spin::detail::active_profile = &profile;
  solver.step();
  spin::detail::active_profile = nullptr;
  return profile[spin::detail::Work::fft].count;
}

// The error at t = 2 of a wave that should turn about the z axis at `speed`.
double drift_error(const auto& wave, double speed) {
  const Grid grid(128);
  const double rotation = 1, t_end = 2;
  const auto end = solve(u_t = -jacobian(inv_lap(u), u + 2 * rotation * z), sample(grid, wave),
                         {.t_end = t_end, .dt = 0.02});
  const auto exact = sample(
      grid, [&](double lambda, double theta) { return wave(lambda - speed * t_end, theta); });
  return distance(end, exact) / max_abs(exact);
}

}  // namespace

TEST_CASE("gradients are right everywhere, the poles included") {
  CHECK(error(dot(grad(u), grad(v)), exp(p) * cos(q) * p_dot_q) < 1e-11);
  CHECK(error(jacobian(u, v), exp(p) * cos(q) * p_cross_q) < 1e-11);
  CHECK(error(jacobian(x, y), z) < 1e-12);
  CHECK(error(dot(grad(u * u), v * grad(q) - grad(q) / u),
              2 * exp(2 * p) * (sin(q) - exp(-p)) * p_dot_q) < 1e-9);
  CHECK(error(dot(grad(1i * u), grad(v)), 1i * exp(p) * cos(q) * p_dot_q) < 1e-11);
}

TEST_CASE("Laplacians and their inverses, of any expression") {
  CHECK(error(z * lap(u), z * lap_exp_p) < 1e-8);
  CHECK(error(lap(log(u) * q), 28.0 / 15 - 6 * p * q) < 1e-9);
  CHECK(error(div(v * grad(u)), sin(q) * lap_exp_p + exp(p) * cos(q) * p_dot_q) < 1e-8);
  CHECK(error(inv_lap(log(u) + 5), -p / 2) < 1e-13);
  CHECK(error(inv_lap(lap(u)), exp(p) - std::sinh(1.0)) < 1e-11);
  CHECK(error(1i * inv_lap(inv_lap(t * x)), 1i * x / 8) < 1e-13);
}

TEST_CASE("equal terms are transformed once, and steady ones not at all") {
  const std::size_t pointwise_only = transforms_in_a_step(u_t = lap(u) - u * u * u + x * sin(t));
  CHECK(pointwise_only == 6 * 2 * (9 + 3));  // stages, directions, and lines plus columns
  CHECK(transforms_in_a_step(u_t = x * x * lap(exp(u)) + z * z * lap(exp(u))) ==
        transforms_in_a_step(u_t = z * z * lap(exp(u))));
  CHECK(transforms_in_a_step(u_t = lap(2 * exp(u)) + lap(3 * exp(u))) == pointwise_only);
  CHECK(transforms_in_a_step(u_t = u * lap(x * y)) == pointwise_only + 6 * 9);
}

TEST_CASE("callables of one type but different state are kept apart") {
  const auto times = [](double factor) {
    return [factor](double s) { return factor * std::log(s); };
  };
  CHECK(error(lap(pointwise(times(2), u)) + lap(pointwise(times(3), u)), -10 * p) < 1e-8);
}

TEST_CASE("the Rossby-Haurwitz wave drifts at its exact speed") {
  const double omega = 0.1, k = 0.1;
  const auto wave = [=](double lambda, double theta) {
    return (2 * omega - 30 * k * std::pow(std::sin(theta), 4) * std::cos(4 * lambda)) *
           std::cos(theta);
  };
  CHECK(drift_error(wave, (28 * omega - 2) / 30) < 1e-8);
}

TEST_CASE("so does a wave whose flow crosses the poles") {
  const auto wave = [](double lambda, double theta) {  // of degree 3
    const double s = std::sin(theta), c = std::cos(theta);
    return 0.5 * s * (5 * c * c - 1) * std::cos(lambda) + s * s * c * std::sin(2 * lambda);
  };
  CHECK(drift_error(wave, -2.0 / 12) < 1e-8);
}

TEST_CASE("Cahn-Hilliard keeps its mass, and its energy falls") {
  const auto start = 0.1 + 0.3 * pattern_a(Grid(128));
  double last_energy = 1e300;
  solve(cahn_hilliard(), start, {.t_end = 0.05, .dt = 1e-4},
        spin::every(0.005, [&](double, const auto& c) {
          const double energy = integral(pow<2>(c * c - 1) / 4 - 0.005 * c * lap(c));
          CHECK(energy < last_energy);
          CHECK(std::abs(integral(c) - integral(start)) < 1e-10);
          last_energy = energy;
        }));
}

TEST_CASE("dealiasing keeps a square's top wavenumbers from folding back") {
  // The square of sin⁵θ cos 5λ has k = 10, which 16 points take for k = 6.
  const Grid grid(16, 64);
  const auto wave = sample(grid, real(pow<5>(x + 1i * y)) + 0i);
  const auto square = [&](bool dealias) {
    return solve(System{u_t = 0, v_t = u * u}, {real(wave), Field<double>(grid)},
                 {.t_end = 1, .dt = 1, .dealias = dealias, .monitors = false})[1];
  };
  const auto zonal_part = sample(grid, pow<5>(1 - z * z) / 2);
  CHECK(distance(square(true), zonal_part) < 1e-13);
  CHECK(distance(square(false), zonal_part) > 0.4);
}

TEST_CASE("constants on either side of a branch cut are kept apart") {
  const Z above(-1, 0.0), below(-1, -0.0);
  const auto one = value_by_solver(inv_lap(pow(above, z) - pow(below, z)), pattern_a(Grid(32)),
                                   pattern_a(Grid(32)));
  const auto two = value_by_solver(inv_lap(pow(above, z)) - inv_lap(pow(below, z)),
                                   pattern_a(Grid(32)), pattern_a(Grid(32)));
  CHECK(distance(one, two) < 1e-13);
}
