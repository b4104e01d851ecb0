#include "linear/dense.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "support/message.hpp"

namespace spin::detail {

namespace {

// Makes each row about as large as its column, by A ← D⁻¹AD with powers of two. Returns D.
Eigen::VectorXd balance(Matrix& a) {
  Eigen::VectorXd scales = Eigen::VectorXd::Ones(a.rows());
  for (bool changed = true; std::exchange(changed, false);) {
    for (Index i = 0; i < a.rows(); ++i) {
      const double row = a.row(i).cwiseAbs().sum(), column = a.col(i).cwiseAbs().sum();
      if (!(row > 0 && column > 0 && std::isfinite(row + column))) continue;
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

// The order in which A is block upper triangular. The decomposition keeps those zeros exactly.
std::vector<Index> triangular_order(const Matrix& a) {
  const Dependencies reaches = closure(a.cwiseAbs().array() > 0);
  const auto key = [&](Index i) {
    Index group = 0;
    while (!(reaches(i, group) && reaches(group, i))) ++group;
    return std::pair(-reaches.row(i).count(), group);
  };
  std::vector<Index> order(static_cast<std::size_t>(a.rows()));
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](Index i, Index j) { return key(i) < key(j); });
  return order;
}

}  // namespace

Dependencies closure(Dependencies direct) {
  direct.diagonal().setConstant(true);
  for (Index via = 0; via < direct.rows(); ++via) {
    for (Index i = 0; i < direct.rows(); ++i) {
      if (direct(i, via)) direct.row(i) = direct.row(i).array() || direct.row(via).array();
    }
  }
  return direct;
}

Schur schur(const Matrix& a) {
  const std::vector<Index> order = triangular_order(a);
  Matrix balanced = a(order, order);
  const Eigen::VectorXd scales = balance(balanced);
  // Eigen squares entries without guarding against overflow.
  const double size = balanced.cwiseAbs().maxCoeff(),
               unit = size > 0 ? std::exp2(std::ilogb(size)) : 1;
  balanced /= unit;
  const Matrix turn = to_hessenberg(balanced);
  Eigen::ComplexSchur<Matrix> found(a.rows());
  found.computeFromHessenberg(balanced, turn);
  if (found.info() != Eigen::Success) {
    fail("the eigenvalues of the linear part cannot be found; check its coefficients");
  }
  Schur form{a, found.matrixT() * unit, a};
  form.q(order, Eigen::seqN(0, a.cols())) = scales.asDiagonal() * found.matrixU();
  form.q_inverse(Eigen::seqN(0, a.rows()), order) =
      found.matrixU().adjoint() * scales.cwiseInverse().asDiagonal();
  return form;
}

Matrix inverse(const Matrix& a) {
  return left_divide(a, Matrix(Matrix::Identity(a.rows(), a.cols())));
}

Directions directions_of(const Matrix& a) {
  Matrix r = a.adjoint(), turn = Matrix::Identity(a.cols(), a.cols());
  triangularise(r, turn, ColumnOrder::largest_first);
  return {turn.adjoint(), r.diagonal().cwiseAbs()};
}

}  // namespace spin::detail
