// Small dense matrices. Eigen's decompositions compile slowly, so each is instantiated once.
#pragma once

#include <complex>

#include "spectral/elimination.hpp"

namespace spin::detail {

using Matrix = Eigen::MatrixXcd;

/// A = Q U Q⁻¹, with U upper triangular. Q is unitary but for a scaling of its rows, which evens
/// out the units of the unknowns, and it never mixes an unknown with one that does not depend on
/// it.
struct Schur {
  Matrix q, u, q_inverse;
};

/// (i, j) says whether i depends on j.
using Dependencies = Eigen::Matrix<bool, Eigen::Dynamic, Eigen::Dynamic>;

/// Adds what follows indirectly, and that each depends on itself.
Dependencies closure(Dependencies direct);

Schur schur(const Matrix& a);
Matrix inverse(const Matrix& a);

/// Orthonormal vectors, in the order of how much a matrix leaves of them, most first.
struct Directions {
  Matrix vectors;
  Eigen::VectorXd sizes;
};

Directions directions_of(const Matrix& a);

}  // namespace spin::detail
