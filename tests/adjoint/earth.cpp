// Derivatives of long flows.
#include "support/atmosphere.hpp"
#include "support/flows.hpp"
#include "support/problems.hpp"

namespace {

// The direction is the run's own state at a later time, less its start: it has all the unknowns, in
// their natural sizes. The runs for the differences all take the same steps, of dt.
void check_flow(const auto& pde, const auto& start, double t_end, double tolerance, double dt) {
  constexpr double h = 1e-4;
  const spin::Trajectory run(
      pde, start,
      {.t_end = t_end, .tolerance = tolerance, .scheme = Scheme::ark4, .monitors = false});
  const auto direction = linear_combination(1, run.state(t_end / 10), -1, start);
  const auto tangent = run.tangent(direction);
  const auto end = [&](double step) {
    return solve(pde, linear_combination(1, start, step, direction),
                 {.t_end = t_end, .dt = dt, .scheme = Scheme::ark4, .monitors = false});
  };
  const auto miss =
      linear_combination(1, tangent, -0.5 / h, linear_combination(1, end(h), -1, end(-h)));
  const double square = inner(tangent, tangent);
  CHECK(std::sqrt(inner(miss, miss) / square) < 100 * tolerance);
  const double transpose = inner(run.adjoint(tangent).start, direction) / square - 1;
  CHECK(std::abs(transpose) < 100 * tolerance);
}

}  // namespace

TEST_CASE("six days of the Galewsky jet [slow]") {
  namespace galewsky = earth::galewsky;
  check_flow(galewsky::equations(10 * galewsky::viscosity), galewsky::start(Grid(128)), 144, 1e-5,
             0.1);
}

// Jablonowski and Williamson's, with speeds in √(R·300 K) and lengths in the Earth's radius.
TEST_CASE("two days of the baroclinic wave [slow]") {
  const Grid grid(48);
  const double speed = std::sqrt(287 * 300), time = 6.371229e6 / speed, omega = 7.29212e-5 * time;
  const auto cosine = sqrt(1 - z * z);
  const auto A = 10.0 / 63 - 2 * pow<6>(z) * (4.0 / 3 - z * z);
  const auto B = omega * (1.6 * pow<3>(cosine) * (z * z + 2.0 / 3) - pi / 4);
  const auto bump = sample(grid, exp(200 * (0.72 * x + 0.262 * y + 0.6426 * z - 1)) / speed);
  const auto peak = [&](double s) {
    return 35 / speed * std::pow(std::cos((s - 0.252) * pi / 2), 1.5);
  };
  std::vector<spin::VectorField> wind;
  std::vector<Field<double>> temperature;
  for (long k = 0; k < 8; ++k) {
    const double s = atmosphere::sigma(k, 8), shear = (peak(s - 1e-6) - peak(s + 1e-6)) / 2e-6;
    const double standard =
        0.96 * std::pow(s, 0.14634) + 1600 * std::pow(std::max(0.2 - s, 0.0), 5);
    wind.push_back(sample(grid, east_north(4 * peak(s) * z * z * (1 - z * z) + bump, 0)));
    temperature.push_back(sample(grid, standard - 1 + s * shear * (2 * peak(s) * A + B)));
  }
  const auto ground = sample(grid, peak(1) * (peak(1) * A + B));
  const auto pde = atmosphere::equations(8, [&](const auto& X) {
    if constexpr (std::same_as<decltype(X), decltype((atmosphere::U))>) {
      return (4 - 2 * omega) * z * perp(X) - grad(ground) - 1e-6 * lap(lap(X));
    } else {
      return -1e-6 * lap(lap(X));
    }
  });
  check_flow(pde, std::tuple{wind, temperature, Field<double>(grid)}, 2 * 86400 / time, 1e-4, 0.02);
}
