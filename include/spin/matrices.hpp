// The matrices of the double Fourier sphere method, as the paper builds them. They act on the m
// coefficients of e^{ijθ}, j = -m/2..m/2-1, where the first stands for cos(mθ/2). m is even, from
// 6 to 2²⁰. spin's solver does not use them: it works on half of the coefficients.
#pragma once

#include <Eigen/SparseCore>
#include <Eigen/SparseLU>
#include <complex>
#include <spin/support/error.hpp>
#include <string>
#include <vector>

namespace spin {
namespace detail {

inline int matrix_size(long long m, long long largest = 1LL << 20U, const char* otherwise = "") {
  if (m >= 6 && m <= largest && m % 2 == 0) return static_cast<int>(m);
  throw Error("spin: a matrix was asked for with m = " + std::to_string(m) +
              "; use an even number from 6 to " + std::to_string(largest) + otherwise);
}

template <class T>
Eigen::SparseMatrix<T> matrix_from(int rows, int columns,
                                   const std::vector<Eigen::Triplet<T>>& entries) {
  Eigen::SparseMatrix<T> matrix(rows, columns);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

/// Q A P, where A acts on the m + 1 modes j = -m/2..m/2. P shares the Nyquist coefficient between
/// j = ±m/2, and Q adds those two up again. Leaving modes beyond them out of A is the truncation
/// that the paper writes into Q.
template <class T>
Eigen::SparseMatrix<T> on_stored_modes(int m, const std::vector<Eigen::Triplet<T>>& a) {
  std::vector<Eigen::Triplet<T>> p, q;
  for (int i = 0; i <= m; ++i) {
    p.emplace_back(i, i % m, i % m == 0 ? 0.5 : 1.0);
    q.emplace_back(i % m, i, 1.0);
  }
  return (matrix_from(m, m + 1, q) * matrix_from(m + 1, m + 1, a) * matrix_from(m + 1, m, p))
      .pruned();
}

/// Multiplies mode j by `symbol(j)`.
template <class T>
Eigen::SparseMatrix<T> differentiation_matrix(int m, T (*symbol)(double)) {
  std::vector<Eigen::Triplet<T>> entries;
  for (int i = 0, j = -m / 2; i <= m; ++i, ++j) entries.emplace_back(i, i, symbol(j));
  return on_stored_modes(m, entries);
}

/// Multiplies by down e^{-2iθ} + level + up e^{2iθ}.
template <class T>
Eigen::SparseMatrix<T> multiplication_matrix(int m, T down, T level, T up) {
  std::vector<Eigen::Triplet<T>> entries;
  for (int i = 0; i <= m; ++i) {
    if (i >= 2) entries.emplace_back(i - 2, i, down);
    entries.emplace_back(i, i, level);
    if (i + 2 <= m) entries.emplace_back(i + 2, i, up);
  }
  return on_stored_modes(m, entries);
}

}  // namespace detail

namespace matrices {

/// D = diag(ij), with 0 for the Nyquist mode.
[[nodiscard]] inline Eigen::SparseMatrix<std::complex<double>> derivative(long long m) {
  return detail::differentiation_matrix<std::complex<double>>(
      detail::matrix_size(m), [](double j) { return std::complex<double>(0, j); });
}

/// D⁽²⁾ = diag(-j²). Unlike the square of D, it keeps the Nyquist mode.
[[nodiscard]] inline Eigen::SparseMatrix<double> second_derivative(long long m) {
  return detail::differentiation_matrix<double>(detail::matrix_size(m),
                                                [](double j) { return -j * j; });
}

/// T_sin², which multiplies by sin²θ.
[[nodiscard]] inline Eigen::SparseMatrix<double> times_sin2(long long m) {
  return detail::multiplication_matrix(detail::matrix_size(m), -0.25, 0.5, -0.25);
}

/// T_cos·sin, which multiplies by cos θ sin θ.
[[nodiscard]] inline Eigen::SparseMatrix<std::complex<double>> times_cos_sin(long long m) {
  return detail::multiplication_matrix<std::complex<double>>(detail::matrix_size(m), {0, 0.25}, 0,
                                                             {0, -0.25});
}

/// T_sin² L = T_sin² D⁽²⁾ + T_cos·sin D - k², for the longitudinal wavenumber k.
[[nodiscard]] inline Eigen::SparseMatrix<double> sin2_laplacian(long long m, long long k) {
  const Eigen::SparseMatrix<std::complex<double>> first_order = times_cos_sin(m) * derivative(m);
  const Eigen::SparseMatrix<double> second_order = times_sin2(m) * second_derivative(m);
  Eigen::SparseMatrix<double> identity(second_order.rows(), second_order.cols());
  identity.setIdentity();
  const auto wavenumber = static_cast<double>(k);
  return (second_order + first_order.real() - wavenumber * wavenumber * identity).pruned();
}

/// L, the Laplacian's block for the longitudinal wavenumber k. It is dense, so m is at most 8192.
[[nodiscard]] inline Eigen::MatrixXd laplacian(long long m, long long k) {
  detail::matrix_size(m, 8192, ", or the sparse sin2_laplacian");
  const Eigen::SparseLU<Eigen::SparseMatrix<double>> factors(times_sin2(m));
  return factors.solve(Eigen::MatrixXd(sin2_laplacian(m, k)));
}

}  // namespace matrices
}  // namespace spin
