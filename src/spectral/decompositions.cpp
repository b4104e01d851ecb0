#include "spectral/decompositions.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <Eigen/QR>
#include <algorithm>
#include <cmath>
#include <limits>
#include <unsupported/Eigen/MatrixFunctions>
#include <utility>

namespace spin::detail {
namespace {

// Unlike RealSchur, ComplexSchur does not scale the matrix, and the squares of its entries could
// overflow. A power of two scales it exactly.
double unit_of(const Matrix& a) {
  return std::exp2(
      std::ilogb(std::max(a.cwiseAbs().maxCoeff(), std::numeric_limits<double>::min())));
}

}  // namespace

VectorXd balance(Matrix& a) {
  VectorXd scales = VectorXd::Ones(a.rows());
  for (bool changed = true; std::exchange(changed, false);) {
    for (Index i = 0; i < a.rows(); ++i) {
      const double row = a.row(i).cwiseAbs().sum(), column = a.col(i).cwiseAbs().sum();
      if (!(row > 0 && column > 0 && std::isfinite(row + column))) continue;
      // A half would even them at once. A quarter stops once they are within a factor of about 16.
      const int exponent = (std::ilogb(row) - std::ilogb(column)) / 4;
      if (exponent == 0) continue;
      a.row(i) *= std::exp2(-exponent);
      a.col(i) *= std::exp2(exponent);
      scales(i) *= std::exp2(exponent);
      changed = true;
    }
  }
  return scales;
}

MatrixXd left_divide(const MatrixXd& a, const MatrixXd& b) {
  return Eigen::PartialPivLU<MatrixXd>(a).solve(b);
}

Matrix inverse(const Matrix& a) { return Eigen::PartialPivLU<Matrix>(a).inverse(); }

VectorXd solve_upper(const MatrixXd& r, VectorXd b) {
  r.triangularView<Eigen::Upper>().solveInPlace(b);
  return b;
}

VectorXd solve_upper_transposed(const MatrixXd& r, VectorXd b) {
  r.transpose().triangularView<Eigen::Lower>().solveInPlace(b);
  return b;
}

MatrixXd orthogonal_factor(const MatrixXd& a) {
  return Eigen::HouseholderQR<MatrixXd>(a).householderQ();
}

MatrixXd triangular_factor(const MatrixXd& a) {
  const Eigen::HouseholderQR<MatrixXd> qr(a);
  return qr.matrixQR().topRows(a.cols()).triangularView<Eigen::Upper>();
}

VectorXd best_fit(const MatrixXd& a, const VectorXd& b) {
  return Eigen::HouseholderQR<MatrixXd>(a).solve(b);
}

Directions directions_of(const Matrix& a) {
  const Eigen::ColPivHouseholderQR<Matrix> qr(Matrix(a.adjoint()));
  return {qr.householderQ(), qr.matrixQR().diagonal().cwiseAbs()};
}

std::optional<SchurForm<MatrixXd>> real_schur_form(const MatrixXd& a) {
  const Eigen::RealSchur<MatrixXd> form(a);
  if (form.info() != Eigen::Success) return {};
  return {{form.matrixU(), form.matrixT()}};
}

std::optional<SchurForm<Matrix>> complex_schur_form(const Matrix& a) {
  const double unit = unit_of(a);
  const Eigen::ComplexSchur<Matrix> form(Matrix(a * (1 / unit)));
  if (form.info() != Eigen::Success) return {};
  return {{form.matrixU(), form.matrixT() * unit}};
}

std::optional<Eigensystem> eigensystem(const MatrixXd& a) {
  const Eigen::EigenSolver<MatrixXd> solver(a);
  if (solver.info() != Eigen::Success) return {};
  return {{solver.eigenvalues(), solver.eigenvectors()}};
}

std::optional<Eigensystem> complex_eigensystem(const Matrix& a) {
  const double unit = unit_of(a);
  const Eigen::ComplexEigenSolver<Matrix> solver(Matrix(a * (1 / unit)));
  if (solver.info() != Eigen::Success) return {};
  return {{solver.eigenvalues() * unit, solver.eigenvectors()}};
}

std::optional<Eigen::VectorXcd> eigenvalues(const MatrixXd& a) {
  const Eigen::EigenSolver<MatrixXd> solver(a, false);
  if (solver.info() != Eigen::Success) return {};
  return solver.eigenvalues();
}

// Eigen sorts them by the modulus of the eigenvalue, which this undoes.
Matrix triangular_eigenvectors(const Matrix& u) {
  const Eigen::ComplexEigenSolver<Matrix> solver(u);
  Matrix vectors(u.rows(), u.cols());
  for (Index j = 0; j < u.cols(); ++j) {
    Index sorted = 0;
    (solver.eigenvalues().array() - u(j, j)).abs().minCoeff(&sorted);
    vectors.col(j) = solver.eigenvectors().col(sorted);
  }
  return vectors;
}

MatrixXd exponential_of(const MatrixXd& a) { return a.exp(); }

}  // namespace spin::detail
