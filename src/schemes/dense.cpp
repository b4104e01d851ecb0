#include "schemes/dense.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>

#include "support/message.hpp"

namespace spin::detail {

Schur schur(const Matrix& a) {
  // Eigen squares entries without guarding against overflow.
  const double size = a.cwiseAbs().maxCoeff(), scale = size > 0 ? std::exp2(std::ilogb(size)) : 1;
  const Eigen::ComplexSchur<Matrix> decomposition(Matrix(a / scale));
  if (decomposition.info() != Eigen::Success) {
    fail("the eigenvalues of the linear part cannot be found; check its coefficients");
  }
  return {decomposition.matrixU(), decomposition.matrixT() * scale};
}

Matrix inverse(const Matrix& a) { return a.partialPivLu().inverse(); }

}  // namespace spin::detail
