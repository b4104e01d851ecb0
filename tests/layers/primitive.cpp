// The primitive equations, and two-layer geostrophic flow, against another method.
#include "support/atmosphere.hpp"
#include "support/problems.hpp"
#include "support/reference.hpp"
#include "support/tangent.hpp"

namespace {

auto primitive(long layers, double viscosity, double hyperviscosity = 0) {
  return atmosphere::equations(
      layers, [=](const auto& X) { return viscosity * lap(X) - hyperviscosity * lap(lap(X)); });
}

double state_distance(const auto& a, const auto& b) {
  return std::max({distance(std::get<0>(a), std::get<0>(b)),
                   distance(std::get<1>(a), std::get<1>(b)),
                   distance(std::get<2>(a), std::get<2>(b))});
}

}  // namespace

TEST_CASE("the primitive equations match the reference, with their waves explicit or implicit") {
  for (const Options& options : {Options{.t_end = 0.5, .tolerance = 1e-8},
                                 Options{.t_end = 0.5, .dt = 0.005, .scheme = Scheme::lirk4}}) {
    const auto [U, T, q] = solve(primitive(4, 0.01), atmosphere::start(Grid(72), 4), options);
    CHECK(reference::error(curl(U[0]), reference::primitive_curl0) < 1e-6);
    CHECK(reference::error(curl(U[3]), reference::primitive_curl3) < 1e-6);
    CHECK(reference::error(div(U[0]), reference::primitive_div0) < 1e-6);
    CHECK(reference::error(div(U[3]), reference::primitive_div3) < 1e-6);
    CHECK(reference::error(T[0], reference::primitive_temperature0) < 1e-6);
    CHECK(reference::error(T[3], reference::primitive_temperature3) < 1e-6);
    CHECK(reference::error(q, reference::primitive_q) < 1e-6);
  }
}

TEST_CASE("implicit waves through many layers agree with explicit ones, and keep the mass") {
  const auto start = atmosphere::start(Grid(32), 12);
  for (const double hyperviscosity : {0.0, 1e-4}) {
    const auto run = [&](Scheme scheme) {
      return solve(primitive(12, 0, hyperviscosity), start,
                   {.t_end = 0.05, .dt = 0.005, .scheme = scheme, .monitors = false});
    };
    const auto implicit_waves = run(Scheme::lirk4);
    CHECK(state_distance(implicit_waves, run(Scheme::ark4)) < 2e-6);
    CHECK(mean(exp(std::get<2>(implicit_waves))) ==
          doctest::Approx(mean(exp(std::get<2>(start)))).epsilon(1e-8));
  }
}

TEST_CASE("the primitive equations have a tangent, and the same bits on two threads") {
  const auto start = atmosphere::start(Grid(24), 10);
  const auto run = [&](int threads) {
    return solve(
        primitive(10, 0.01), start,
        {.t_end = 0.2, .dt = 0.1, .scheme = Scheme::lirk4, .threads = threads, .monitors = false});
  };
  const auto later = run(1);
  CHECK(state_distance(later, run(2)) == 0);
  CHECK(tangent_error(primitive(10, 0.01), start, later) < 1e-7);
}

TEST_CASE("two-layer geostrophic flow matches the reference") {
  const Grid grid(96);
  const Eigen::Matrix2d S{{-6, 6}, {2, -2}};
  const auto q = solve(u_t = -jacobian(helmholtz(u, S), u + 2 * z) + 0.01 * lap(u),
                       std::vector{0.1 * lap(pattern_a(grid)), 0.1 * lap(pattern_b(grid))},
                       {.t_end = 1, .tolerance = 1e-8});
  CHECK(reference::error(q[0], reference::geostrophic_q0) < 1e-6);
  CHECK(reference::error(q[1], reference::geostrophic_q1) < 1e-6);
}
