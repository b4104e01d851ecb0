// The Schur form of a matrix that couples unknowns, whose units may differ widely.
#pragma once

#include "spectral/decompositions.hpp"

namespace spin::detail {

/// A = Q U Q⁻¹, with U upper triangular. Q is unitary but for a scaling of its rows, which evens
/// out the units of the unknowns, and it never mixes an unknown with one that does not depend on
/// it.
struct Schur {
  Matrix q, u, q_inverse;
};

Schur schur(const Matrix& a);

/// A larger matrix couples layers. Its real decompositions are used, which are several times as
/// fast.
inline constexpr Index largest_small_matrix = 4;

/// The eigenvalues, and the largest entry once the units are evened out, which sets their rounding.
struct MatrixRates {
  Eigen::VectorXcd values;
  double size;
};
MatrixRates matrix_rates(const Matrix& a);

/// A = X diag(values) X⁻¹, however ill-conditioned X is. If A is real, so is the vector of each
/// real eigenvalue.
struct Diagonalised {
  Matrix x;
  MatrixRates rates;
  Matrix x_inverse;
};
Diagonalised diagonalised(const Matrix& a);

}  // namespace spin::detail
