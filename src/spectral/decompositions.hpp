// Eigen's decompositions of dense matrices. They are slow to compile, so each is instantiated once,
// behind these functions.
#pragma once

#include <Eigen/Core>
#include <optional>

namespace spin::detail {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;
using Matrix = Eigen::MatrixXcd;

/// Makes each row about as large as its column, by A ← D⁻¹AD with powers of two. Returns D.
VectorXd balance(Matrix& a);

/// A⁻¹B and A⁻¹, by LU with partial pivoting.
MatrixXd left_divide(const MatrixXd& a, const MatrixXd& b);
Matrix inverse(const Matrix& a);

/// R⁻¹b and R⁻ᵀb, for an upper triangular R.
VectorXd solve_upper(const MatrixXd& r, VectorXd b);
VectorXd solve_upper_transposed(const MatrixXd& r, VectorXd b);

/// The square factors of A = Q(R; 0), for an A with at least as many rows as columns.
MatrixXd orthogonal_factor(const MatrixXd& a);
MatrixXd triangular_factor(const MatrixXd& a);

/// The x that makes |Ax - b| least.
VectorXd best_fit(const MatrixXd& a, const VectorXd& b);

/// Orthonormal vectors x, and estimates of |Ax| for each, largest first. The last ones span the
/// null space of A, if it has one.
struct Directions {
  Matrix vectors;
  VectorXd sizes;
};

/// By QR with column pivoting, of A*.
Directions directions_of(const Matrix& a);

/// A = Q T Q*, with Q unitary and T upper triangular. A real T has a 2 × 2 block on its diagonal
/// for each conjugate pair of eigenvalues.
template <class M>
struct SchurForm {
  M q, t;
};

/// The vectors have length 1. If A is a Schur form's T, they are in the order of its diagonal.
struct Eigensystem {
  Eigen::VectorXcd values;
  Matrix vectors;
};

/// These five give nothing if the QR algorithm does not converge.
std::optional<SchurForm<MatrixXd>> real_schur_form(const MatrixXd& a);
std::optional<SchurForm<Matrix>> complex_schur_form(const Matrix& a);
std::optional<Eigensystem> eigensystem(const MatrixXd& a);
std::optional<Eigensystem> complex_eigensystem(const Matrix& a);
std::optional<Eigen::VectorXcd> eigenvalues(const MatrixXd& a);

/// For an upper triangular U with distinct eigenvalues, in the order of its diagonal.
Matrix triangular_eigenvectors(const Matrix& u);

/// e^A, by scaling and squaring.
MatrixXd exponential_of(const MatrixXd& a);

}  // namespace spin::detail
