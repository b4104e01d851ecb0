// One test holds every scheme to fourth order, against exact solutions.
#include "support/problems.hpp"

namespace {

// u = a(t) x + b(t) yz solves u_t = αΔu - u³ + forcing.
const auto exact_u = cos(2 * t) * x + sin(t + 1) * y * z;
const auto exact_u_t = -2 * sin(2 * t) * x + cos(t + 1) * y * z;
const auto exact_lap_u = -2 * cos(2 * t) * x - 6 * sin(t + 1) * y * z;

Field<double> exact_at(double time) {
  return sample(Grid(16), std::cos(2 * time) * x + std::sin(time + 1) * y * z);
}

auto forced(auto alpha) {
  return u_t = alpha * lap(u) - pow<3>(u) + (exact_u_t - alpha * exact_lap_u + pow<3>(exact_u));
}

void check_order(const auto& pde, const auto& start, const auto& end, Options options) {
  const auto error = [&](int steps) {
    options.t_start = 0.5;
    options.t_end = 1.5;
    options.dt = 1.0 / steps;
    return distance(solve(pde, start, options), end);
  };
  const double order = std::log2(error(40) / error(80));
  CAPTURE(to_string(options.scheme));
  const double expected = options.scheme == Scheme::epirk2 ? 2 : 4;
  CHECK(order > expected - 0.3);
  CHECK(order < expected + 0.5);
}

}  // namespace

TEST_CASE("every scheme is of fourth order, and EPIRK2 of second") {
  const auto start = exact_at(0.5), end = exact_at(1.5);
  // Here v = 2u, through a linear part that is coupled and of second degree.
  const System system{u_t = 0.1 * lap(v) - u * u * v / 2 + 0.1 * lap(u) +
                            (exact_u_t - 0.3 * exact_lap_u + pow<3>(exact_u)),
                      v_t = 0.2 * lap(v) - 0.01 * lap(lap(v - 2 * u)) + implicit(2 * u - v) +
                            2 * u - v + (2 * exact_u_t - 0.4 * exact_lap_u)};
  std::vector schemes{Scheme::epirk2, Scheme::epirk4};
  schemes.insert(schemes.end(), std::begin(all_schemes), std::end(all_schemes));
  for (const Scheme scheme : schemes) {
    check_order(forced(0.1), start, end, {.scheme = scheme});
    check_order(forced(0.1 + 0.01i), start, end, {.scheme = scheme});
    check_order(system, std::array{start, 2 * start}, std::array{end, 2 * end}, {.scheme = scheme});
  }
  check_order(forced(0.1), start, end, {.starter = Scheme::etdrk4_cf});
  for (const Scheme scheme : {Scheme::lirk4, Scheme::ark4, Scheme::etdrk4_eig, Scheme::rosenbrock4,
                              Scheme::epirk2, Scheme::epirk4}) {
    check_order(forced(0.5i), start, end, {.scheme = scheme});
  }
  for (const Scheme scheme : {Scheme::rosenbrock4, Scheme::epirk2, Scheme::epirk4}) {
    check_order(u_t = (0.2 + u * u / 4) * (lap(u) - exact_lap_u) + exact_u_t, start, end,
                {.scheme = scheme});
  }
}

TEST_CASE("the heat equation has the errors that a plain implementation gives") {
  const auto start = spherical_harmonic(Grid(128), 64, 64);
  const std::pair<int, double> expected[] = {
      {10, 1.5e-5}, {20, 1.1e-6}, {40, 7.4e-8}, {80, 4.8e-9}, {160, 3.0e-10}};
  for (const auto& [steps, error] : expected) {
    const auto end =
        solve(u_t = lap(u) / (64 * 65), start, {.t_end = 1, .dt = 1.0 / steps, .monitors = false});
    CHECK(norm(end - std::exp(-1) * start) / norm(end) / error ==
          doctest::Approx(1).epsilon(0.025));
    CHECK(pole_error(end) < 1e-13);
  }
}
