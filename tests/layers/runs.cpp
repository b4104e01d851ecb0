// Runs with layers, against closed forms.
#include <Eigen/Core>

#include "support/problems.hpp"

using Eigen::MatrixXd;
using spin::by_layer;
using Layers = std::vector<Field<double>>;

namespace {

// Second differences between walls that nothing passes. Its modes are cos(πj(k + ½)/n).
MatrixXd second_differences(int n) {
  MatrixXd D = MatrixXd::Zero(n, n);
  for (int k = 0; k + 1 < n; ++k) D.block<2, 2>(k, k) += Eigen::Matrix2d{{-1, 1}, {1, -1}};
  return D * n * n;
}

auto vertical_mode(int n, int j) {
  std::vector<double> values(n);
  for (int k = 0; k < n; ++k) values[k] = std::cos(pi * j * (k + 0.5) / n);
  return by_layer(values);
}

double vertical_rate(int n, int j) { return -std::pow(2 * n * std::sin(pi * j / (2 * n)), 2); }

// Of u_t = aΔu + b across(D, u).
template <class T>
auto exact_diffusion(const Grid& grid, int n, T a, T b, double time) {
  const auto decay = [&](int l, int j) {
    return std::exp((b * vertical_rate(n, j) - a * (l * (l + 1.0))) * time);
  };
  return sample(grid, decay(1, 1) * vertical_mode(n, 1) * x + decay(2, 0) * y * z +
                          decay(0, 2) * vertical_mode(n, 2));
}

}  // namespace

TEST_CASE("stiff diffusion across 60 layers matches its closed form") {
  const Grid grid(16);
  const int n = 60;
  const auto pde = (u_t = 0.3 * lap(u) + 0.1 * implicit(across(second_differences(n), u)));
  const auto exact = [&](double time) { return exact_diffusion(grid, n, 0.3, 0.1, time); };
  for (const Scheme scheme : all_schemes) {
    CAPTURE(to_string(scheme));
    CHECK(distance(solve(pde, exact(0), {.t_end = 0.5, .dt = 0.01, .scheme = scheme}), exact(0.5)) <
          1e-6);
  }
  spin::Report report;
  CHECK(distance(solve(pde, exact(0), {.t_end = 0.5, .tolerance = 1e-7, .report = &report}),
                 exact(0.5)) < 1e-6);
  CHECK(report.steps < 60);
  CHECK(report.warnings.empty());
  // Left explicit, it sends the run to rosenbrock4.
  const auto unmarked = (u_t = 0.3 * lap(u) + 0.1 * across(second_differences(n), u));
  CHECK(distance(solve(unmarked, exact(0), {.t_end = 0.1, .dt = 0.01, .report = &report}),
                 exact(0.1)) < 1e-6);
  CHECK(report.scheme == Scheme::rosenbrock4);
}

TEST_CASE("complex layers, with a complex matrix") {
  const Grid grid(16);
  for (const int n : {3, 9}) {
    const auto exact = [&](double time) {
      return exact_diffusion<Z>(grid, n, 0.3i, 0.01 + 0.05i, time);
    };
    const Eigen::MatrixXcd D = (0.01 + 0.05i) * second_differences(n);
    const Options options{.t_end = 0.5, .tolerance = 1e-9};
    CHECK(distance(solve(u_t = 0.3i * lap(u) + implicit(across(D, u)), exact(0), options),
                   exact(0.5)) < 1e-7);
    CHECK(distance(solve(u_t = 0.3i * lap(u) + across(D, u), exact(0), options), exact(0.5)) <
          1e-7);
  }
}

TEST_CASE("a chain of ages, whose matrix is defective, matches Poisson's distribution") {
  const Grid grid(16);
  const int n = 8;
  MatrixXd ageing = -MatrixXd::Identity(n, n);
  ageing.diagonal(-1).setOnes();
  const auto exact = [&](double time) {
    std::vector<double> shares{std::exp(-3 * time)};
    while (shares.size() < n)
      shares.push_back(shares.back() * 3 * time / static_cast<double>(shares.size()));
    return sample(grid, by_layer(shares) * (1 + std::exp(-time) * x));
  };
  const auto pde = (u_t = 0.5 * lap(u) + 3 * implicit(across(ageing, u)));
  CHECK(distance(solve(pde, exact(0), {.t_end = 1, .tolerance = 1e-9}), exact(1)) < 1e-8);
}

TEST_CASE("global unknowns have layers too") {
  constexpr spin::GlobalUnknown<1> c("c");
  const Grid grid(16);
  const MatrixXd turn{{0, -1}, {1, 0}};
  const auto [field, numbers] =
      solve(System{u_t = lap(u) + c, ddt(c) = across(turn, c) + 0 * mean(u)},
            std::tuple{Layers(2, Field<double>(grid)), std::vector{1, 0}},
            {.t_end = 1, .tolerance = 1e-9});
  CHECK(std::abs(numbers[0] - std::cos(1)) + std::abs(numbers[1] - std::sin(1)) < 1e-8);
  CHECK(distance(field, sample(grid, by_layer({std::sin(1), 1 - std::cos(1)}))) < 1e-8);
}

TEST_CASE("a layer that is nearly at rest sets off no monitor, and shortens no step") {
  const Grid grid(32);
  // The second layer is a rough, fast trace of the first.
  const Layers start{sample(grid, x + y * z), 1e-10 * spin::random_field(grid, 0.42, 1)};
  const auto pde = (u_t = 0.01 * lap(u) - by_layer({1, 0}) * u * u * u +
                          by_layer({0.0, 1e-10}) * sin(40 * t) * x);
  for (Options options :
       {Options{.t_end = 0.2, .tolerance = 1e-6}, Options{.t_end = 0.2, .dt = 0.02}}) {
    spin::Report both, alone;
    options.report = &both;
    static_cast<void>(solve(pde, Layers{0.3 * start[0], start[1]}, options));
    options.report = &alone;
    static_cast<void>(solve(u_t = 0.01 * lap(u) - u * u * u, 0.3 * start[0], options));
    CHECK(both.warnings.empty());
    CHECK(both.steps == alone.steps);
  }
}

TEST_CASE("inputs and data in time have layers") {
  const Grid grid(16);
  const spin::Input rates("rates", std::vector{1.0, 2.0});
  const auto force = [&](std::size_t k) {
    return sample(grid, by_layer({1.0, 3.0}) * static_cast<double>(k) * z);
  };
  Solver solver(System{u_t = rates * lap(u), v_t = spin::in_time({0, 1, 2}, force)},
                std::array{Layers(2, sample(grid, x)), Layers(2, Field<double>(grid))},
                {.tolerance = 1e-9});
  solver.advance_to(0.5);
  CHECK_FAILS("has 3 layers, but its first had 2", solver.set(rates, {1, 2, 3}));
  solver.set(rates, {0.5, 0});
  solver.advance_to(1.5);
  CHECK(distance(solver.state()[0], sample(grid, exp(by_layer({-2, -2})) * x)) < 1e-8);
  CHECK(distance(solver.state()[1], sample(grid, by_layer({1.125, 3.375}) * z)) < 1e-8);
}

TEST_CASE("steady states and their modes have layers") {
  const Grid grid(16);
  const int n = 6;
  const auto linear = 0.3 * lap(u) + 0.1 * implicit(across(second_differences(n), u));
  const Layers exact = sample(grid, 0.5 * vertical_mode(n, 1) * x);
  const auto pde =
      (u_t = linear - u - pow<3>(u) + (1.6 - 0.1 * vertical_rate(n, 1)) * by_layer(exact) +
             pow<3>(by_layer(exact)));
  const Layers rest(n, Field<double>(grid));
  CHECK(distance(steady_state(pde, rest), exact) < 1e-9);
  const auto modes = growth_modes(u_t = linear + 0.2 * u - pow<3>(u), rest, 5);
  CHECK(std::abs(modes[0].rate - 0.2) < 1e-7);
  CHECK(std::abs(modes[3].rate + 0.4) < 1e-7);
  CHECK(std::abs(modes[4].rate - 0.2 - 0.1 * vertical_rate(n, 1)) < 1e-7);
  CHECK(modes[4].shape.size() == n);
}
