// Linear systems with small dense matrices. Eigen's blocked LU and QR would gain little at these
// sizes, and would take a fifth of the time of spin's whole build.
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

/// The x that makes |Ax - b| least.
VectorXd best_fit(MatrixXd a, const VectorXd& b);

}  // namespace spin::detail
