// Direct methods for small dense matrices. Eigen's blocked ones would gain little at these sizes,
// and would take a third of the time of spin's whole build. Its QR algorithm does the rest.
#pragma once

#include <Eigen/Core>
#include <spin/support/scalar.hpp>

namespace spin::detail {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

template <Scalar T>
using Dense = Eigen::Matrix<T, Eigen::Dynamic, Eigen::Dynamic>;

/// A⁻¹B, by Gaussian elimination with partial pivoting.
template <Scalar T>
Dense<T> left_divide(Dense<T> a, Dense<T> b);

enum class ColumnOrder { in_order, largest_first };

/// Householder's reflections: A becomes the R of its factors QR, and B becomes Q*B.
template <Scalar T>
void triangularise(Dense<T>& a, Dense<T>& b, ColumnOrder order = ColumnOrder::in_order);

/// A becomes Q*AQ, which is upper Hessenberg. Returns Q.
template <Scalar T>
Dense<T> to_hessenberg(Dense<T>& a);

/// Those of an upper triangular matrix, in its order, and of length 1.
template <Scalar T>
Dense<T> triangular_eigenvectors(Dense<T> u);

/// A = Q T Qᵀ, where T is upper triangular but for blocks of two rows. It is empty if the QR
/// algorithm fails.
struct RealSchurForm {
  explicit RealSchurForm(MatrixXd a);
  MatrixXd q, t;
};

/// The x that makes |Ax - b| least.
VectorXd best_fit(MatrixXd a, const VectorXd& b);

}  // namespace spin::detail
