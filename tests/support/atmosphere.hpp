// The dry primitive equations in equal layers of σ, with the top one first. The tests and the
// benchmark share them.
#pragma once

#include <Eigen/Core>
#include <spin/spin.hpp>

namespace atmosphere {

using Eigen::MatrixXd;

constexpr spin::VectorUnknown<3> U("wind");
constexpr spin::Unknown<4> T("temperature");  // 1 + T is the temperature
constexpr spin::Unknown<5> q("log_pressure");

inline double sigma(long k, long layers) {
  return (static_cast<double>(k) + 0.5) / static_cast<double>(layers);
}

/// `smoothing(X)` is the diffusion of the wind and of the temperature.
auto equations(long layers, const auto& smoothing) {
  using spin::symbols::z;
  const auto matrix = [&](const auto& entry) {
    return MatrixXd(MatrixXd::NullaryExpr(layers, layers, entry));
  };
  const auto n = static_cast<double>(layers);
  const auto alpha = [&](long j) {
    return j + 1 == layers ? -std::log(sigma(j, layers))
                           : std::log(sigma(j + 1, layers) / sigma(j, layers)) / 2;
  };
  const MatrixXd M = matrix([&](long k, long j) {
    return j < k ? 0 : j == k ? alpha(j) : alpha(j) + alpha(j - 1);
  });
  const MatrixXd S = matrix(
      [&](long k, long j) { return (static_cast<double>(k + 1) / n - (j <= k ? 1 : 0)) / n; });
  const MatrixXd D = matrix([&](long k, long j) {
    return k + 1 == layers ? 0.0 : j == k + 1 ? 1.0 : j == k ? -1.0 : 0.0;
  });
  const MatrixXd P = matrix([&](long k, long j) { return j == k || j == k - 1 ? n / 2 : 0; });

  const auto G = div(U) + advect(U, q);
  const auto vertical = [&](const auto& X) { return across(P, across(S, G) * across(D, X)); };
  const auto omega = advect(U, q) - across(M.transpose(), G);
  return spin::System{
      ddt(U) = -advect(U, U) - vertical(U) - 4 * z * perp(U) - grad(across(M, T) + q) -
               T * grad(q) + smoothing(U),
      ddt(T) = -advect(U, T) - vertical(T) + 2.0 / 7 * omega + 2.0 / 7 * T * omega + smoothing(T),
      ddt(q) = -across(MatrixXd::Constant(1, layers, 1 / n), G)};
}

inline auto start(const spin::Grid& grid, long layers) {
  using namespace spin::symbols;
  const auto a = cos(3 * x * z - 2 * y);
  const auto b = sin(2 * x + y * z);
  std::vector<double> levels;
  for (long k = 0; k < layers; ++k) levels.push_back(sigma(k, layers));
  const auto s = spin::by_layer(levels);
  return std::tuple{sample(grid, 0.1 * (1 - s) * perp(grad(a)) + 0.02 * s * grad(b)),
                    sample(grid, 0.1 * s * b), sample(grid, 0.05 * a)};
}

}  // namespace atmosphere
