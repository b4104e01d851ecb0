// across, layer, by_layer and helmholtz with a matrix, against the same written out.
#include <Eigen/Core>
#include <random>

#include "support/problems.hpp"
#include "support/tangent.hpp"

using Eigen::MatrixXd;
using spin::by_layer;
using spin::VectorField;
using Layers = std::vector<Field<double>>;

namespace {

const Grid grid(32);

Layers random_layers(std::size_t count, std::uint64_t seed) {
  Layers layers;
  while (layers.size() < count)
    layers.push_back(1 + 0.2 * spin::random_field(grid, 2, seed + 100 * layers.size()));
  return layers;
}

// About a third of its entries are zero, and so may be whole rows.
MatrixXd random_matrix(long rows, long columns, std::mt19937& random) {
  return MatrixXd::NullaryExpr(rows, columns, [&] {
    return random() % 3 == 0 ? 0 : static_cast<double>(random() % 200) / 100 - 1;
  });
}

template <class F>
std::vector<F> times(const MatrixXd& matrix, const std::vector<F>& layers) {
  std::vector<F> result(matrix.rows(), F(grid));
  for (long i = 0; i < matrix.rows(); ++i) {
    for (long j = 0; j < matrix.cols(); ++j) result[i] += matrix(i, j) * layers[j];
  }
  return result;
}

template <class F>
auto each(const std::vector<F>& layers, const auto& f) {
  std::vector<decltype(f(layers[0]))> result;
  result.reserve(layers.size());
  for (const F& layer : layers) result.push_back(f(layer));
  return result;
}

}  // namespace

TEST_CASE("random matrices act as they do by hand, in the linear part and in the rest") {
  for (std::uint64_t seed = 1; seed <= 12; ++seed) {
    CAPTURE(seed);
    std::mt19937 random(seed);
    const long n = 1 + static_cast<long>(random() % 7), m = 1 + static_cast<long>(random() % 4);
    const MatrixXd A = random_matrix(n, n, random), B = random_matrix(n, m, random),
                   C = random_matrix(m, n, random);
    const Layers a = random_layers(n, seed), b = random_layers(m, seed + 50);
    const auto V = each(a, [](const auto& f) { return sample(grid, grad(f) + z * perp(grad(f))); });
    const System pde{
        u_t = across(A, lap(u) + u * u + z) + across(B, v) * u + div(u * across(A, wind)),
        v_t = v * across(C, lap(u)) + layer(u, 0) + across(C, implicit(across(A, u))),
        ddt(wind) = across(A, grad(u) + perp(wind)) + across(B, across(C, u * wind))};
    const auto [of_a, of_b, of_V] = tendency(pde, std::tuple{a, b, V});

    const Layers Bb = times(B, b), Clap = times(C, each(a, [](const auto& f) { return lap(f); }));
    const auto AV = times(A, V);
    Layers for_a =
        times(A, each(a, [](const auto& f) { return lap(f) + f * f + sample(grid, z); }));
    Layers for_b = times(C, times(A, a));
    std::vector<VectorField> inner, carried;
    for (long k = 0; k < n; ++k) {
      for_a[k] += Bb[k] * a[k] + div(a[k] * AV[k]);
      inner.push_back(sample(grid, grad(a[k]) + perp(V[k])));
      carried.push_back(a[k] * V[k]);
    }
    for (long k = 0; k < m; ++k) for_b[k] += b[k] * Clap[k] + a[0];
    auto for_V = times(A, inner);
    for (long k = 0; k < n; ++k) for_V[k] += times(B, times(C, carried))[k];
    CHECK(distance(of_a, for_a) < 1e-9);
    CHECK(distance(of_b, for_b) < 1e-9);
    CHECK(distance(of_V, for_V) < 1e-9);
    CHECK(tangent_error(pde, std::tuple{a, b, V},
                        std::tuple{random_layers(n, 7), random_layers(m, 8), AV}) < 1e-7);
  }
}

TEST_CASE("a fused kernel serves each layer, though the counts differ") {
  const std::vector rates{0.5, -1.0, 2.0};
  const Layers a = random_layers(3, 1), forces = random_layers(3, 2), c = random_layers(2, 3);
  const Field<double> b = pattern_b(grid);
  const System pde{
      u_t = 0.1 * by_layer({1, 2, 3}) * lap(u) + by_layer(rates) * u * v + by_layer(forces),
      v_t = -v * v * z, w_t = sin(w) * v};
  const Options options{.t_end = 0.1, .dt = 0.01, .monitors = false};
  const auto [layers, single, pair] = solve(pde, std::tuple{a, b, c}, options);
  for (int k = 0; k < 3; ++k) {
    const auto alone = solve(System{u_t = 0.1 * (k + 1) * lap(u) + rates[k] * u * v + forces[k],
                                    v_t = -v * v * z, w_t = sin(w) * v},
                             {a[k], b, c[k % 2]}, options);
    CHECK(distance(std::array{layers[k], single, pair[k % 2]}, alone) < 1e-13);
  }
}

TEST_CASE("helmholtz with a matrix solves its equation, for real, complex and zero eigenvalues") {
  const Layers f = random_layers(3, 4);
  const MatrixXd real{{-3, 1, 0}, {2, -5, 1}, {0, 1, 0.7}},
      turning{{-1, 4, 0}, {-3, -1, 1}, {0, 1, -2}};
  for (const MatrixXd& S : {real, turning}) {
    const auto psi = by_layer(helmholtz(f, S));
    CHECK(distance(sample(grid, lap(psi) + across(S, psi)), f) < 1e-9);
  }
  // The mean along (1, 1) is left out. The thicknesses 1 and 3 weigh that mode.
  const MatrixXd S{{-6, 6}, {2, -2}};
  const Layers g{f[0], f[1]}, psi = helmholtz(g, S);
  const double barotropic = mean(g[0] + 3 * g[1]) / 4;
  CHECK(distance(sample(grid, lap(by_layer(psi)) + across(S, by_layer(psi)) + barotropic), g) <
        1e-9);
  CHECK(std::abs(mean(psi[0] + 3 * psi[1])) < 1e-12);
  CHECK(distance(helmholtz(g, MatrixXd::Zero(2, 2))[1], inv_lap(g[1])) < 1e-12);

  const auto flows = sample(grid, grad(by_layer(f)) + z * perp(grad(by_layer(f))));
  const auto W = by_layer(helmholtz(flows, turning));
  CHECK(distance(sample(grid, lap(W) + across(turning, W)), flows) < 1e-9);
  const Layers of_degree_1(2, sample(grid, z));
  CHECK(distance(helmholtz(of_degree_1, MatrixXd{{-1e14, 0}, {0, -1}})[1], of_degree_1[1] / -3) <
        1e-12);
  CHECK(distance(helmholtz(of_degree_1, MatrixXd{{-1, 1e7}, {1e-7, -1}})[1],
                 (3 + 1e-7) / -8 * of_degree_1[1]) < 1e-12);
  CHECK_FAILS("nearly but not quite zero", helmholtz(g, MatrixXd{{-1, 1 + 1e-11}, {2, -2}}));
  CHECK_FAILS("the eigenvalue 2, which is too close", helmholtz(g, MatrixXd::Ones(2, 2)));
  CHECK_FAILS("no sound basis", helmholtz(g, MatrixXd{{-1, 1}, {0, -1}}));
  CHECK_FAILS("is 2 by 3; give a square one", helmholtz(f, MatrixXd::Ones(2, 3)));
}

TEST_CASE("counts that disagree are errors that name the unknown and both counts") {
  const Layers three = random_layers(3, 1);
  const MatrixXd M = MatrixXd::Ones(2, 2);
  const auto pair = by_layer({1.0, 2.0});
  CHECK_FAILS("in the equation of u, by_layer(values1) has 2 layers, but lap(u) has 3",
              tendency(u_t = pair * lap(u), three));
  CHECK_FAILS("in the equation of v, u has 3 layers, but v has 2",
              tendency(System{u_t = u, v_t = u * v}, std::array{three, random_layers(2, 1)}));
  CHECK_FAILS("the right-hand side of u has 2 layers, but its state has 1",
              tendency(u_t = pair * lap(u), three[0]));
  CHECK_FAILS("of u, the matrix of across is 2 by 2, but u has 3 layers",
              tendency(u_t = across(M, u), three));
  CHECK_FAILS("is 2 by 2, but u has 1 layer", tendency(u_t = layer(across(M, u), 0), three[0]));
  CHECK_FAILS("layer 3 is asked for, but u has 3 layers", tendency(u_t = layer(u, 3), three));
  CHECK_FAILS("count the layers from 0", tendency(u_t = layer(u, -1), three));
  CHECK_FAILS("the state of u has 0 layers", tendency(u_t = u, Layers()));
  CHECK_FAILS("by_layer has 0 layers", by_layer(Layers()));
  CHECK_FAILS("by_layer has 0 layers", across(M, Layers()));
  CHECK_FAILS("from 1 to 1000", tendency(u_t = u, Layers(1001, three[0])));
  CHECK_FAILS("is 0 by 0", tendency(u_t = across(MatrixXd(), u), three));
  CHECK_FAILS("layer 1 of u is on Grid(16), but",
              tendency(u_t = u, Layers{three[0], pattern_a(Grid(16))}));
  CHECK_FAILS("by_layer has a field on Grid(16)", by_layer({three[0], pattern_a(Grid(16))}));
  CHECK_FAILS("entry (0, 0) of the matrix of across is inf", describe(u_t = across(M / 0.0, u)));
  CHECK_FAILS("use fewer layers", spin::check_run(u_t = lap(u), Grid(16384), {.dt = 1}, {1000}));
  Solver solver(u_t = lap(u), three, {.dt = 0.1});
  CHECK_FAILS("the new state has 2 layers of u, but the start had 3",
              solver.set_state(random_layers(2, 1)));
}

TEST_CASE("couplings count as constant multiples in the split") {
  const MatrixXd M = MatrixXd::Ones(2, 2);
  CHECK(
      contains(describe(u_t = by_layer({1, 2}) * across(M, lap(u) + u * u) + layer(implicit(u), 1)),
               "linear:   by_layer(values1)*across(matrix1, lap(u)) + layer(implicit(u), 1)\n"
               "  explicit: by_layer(values1)*across(matrix1, u*u)"));
  const auto pde = (u_t = across(M, by_layer({1, 2})) * lap(u));
  CHECK(contains(describe(pde), "explicit: 0"));
  CHECK(distance(tendency(pde, Layers(2, sample(grid, z)))[1], sample(grid, -6 * z)) < 1e-11);
}
