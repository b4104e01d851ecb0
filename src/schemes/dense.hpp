// Small dense matrices. Eigen's decompositions compile slowly, so each is instantiated once.
#pragma once

#include <Eigen/Core>
#include <complex>

namespace spin::detail {

using Matrix = Eigen::MatrixXcd;
using Eigen::Index;

/// A = Q U Q*, with Q unitary and U upper triangular.
struct Schur {
  Matrix q, u;
};

Schur schur(const Matrix& a);
Matrix inverse(const Matrix& a);

}  // namespace spin::detail
