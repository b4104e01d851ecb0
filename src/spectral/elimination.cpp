#include "spectral/elimination.hpp"

namespace spin::detail {
namespace {

// Column j, from row `first` up to but not including row `end`.
template <Scalar T>
auto stretch(Dense<T>& a, Index j, Index first, Index end) {
  return Eigen::Map<Eigen::Matrix<T, Eigen::Dynamic, 1>>(a.data() + j * a.rows() + first,
                                                         end - first);
}

}  // namespace

template <Scalar T>
Dense<T> left_divide(Dense<T> a, Dense<T> b) {
  const Index n = a.rows();
  for (Index k = 0; k < n; ++k) {
    Index pivot = k, end = k + 1;  // the column is zero from `end` on, which is soon in a band
    for (Index i = k + 1; i < n; ++i) {
      if (a(i, k) == 0.0) continue;
      end = i + 1;
      if (std::abs(a(i, k)) > std::abs(a(pivot, k))) pivot = i;
    }
    std::swap(a(k, k), a(pivot, k));
    for (Index i = k + 1; i < end; ++i) a(i, k) /= a(k, k);
    for (Dense<T>* side : {&a, &b}) {
      for (Index j = side == &a ? k + 1 : 0; j < side->cols(); ++j) {
        std::swap((*side)(k, j), (*side)(pivot, j));
        stretch(*side, j, k + 1, end) -= (*side)(k, j) * stretch(a, k, k + 1, end);
      }
    }
  }
  for (Index j = 0; j < b.cols(); ++j) {
    for (Index k = n; k-- > 0;) stretch(b, j, 0, k) -= (b(k, j) /= a(k, k)) * stretch(a, k, 0, k);
  }
  return b;
}

template <Scalar T>
void triangularise(Dense<T>& a, Dense<T>& b, ColumnOrder order) {
  const Index n = a.rows();
  for (Index k = 0; k < std::min(n, a.cols()); ++k) {
    auto v = stretch(a, k, k, n);
    for (Index j = k + 1; order == ColumnOrder::largest_first && j < a.cols(); ++j) {
      if (stretch(a, j, k, n).norm() > v.norm()) std::swap_ranges(&a(0, j), &a(0, j) + n, &a(0, k));
    }
    if (stretch(a, k, k + 1, n).norm() == 0) continue;
    const double size = v.norm(), head = std::abs(v(0));
    const T diagonal = -size * (head > 0 ? v(0) / head : 1.0);
    v(0) -= diagonal;
    for (Dense<T>* side : {&a, &b}) {
      for (Index j = side == &a ? k + 1 : 0; j < side->cols(); ++j) {
        auto column = stretch(*side, j, k, n);
        column -= (v.dot(column) / size / (size + head)) * v;
      }
    }
    v.setZero();
    v(0) = diagonal;
  }
}

VectorXd best_fit(MatrixXd a, const VectorXd& b) {
  MatrixXd right = b;
  triangularise(a, right);
  return left_divide<double>(a.topRows(a.cols()), right.topRows(a.cols()));
}

template MatrixXd left_divide(MatrixXd, MatrixXd);
template Eigen::MatrixXcd left_divide(Eigen::MatrixXcd, Eigen::MatrixXcd);
template void triangularise(MatrixXd&, MatrixXd&, ColumnOrder);
template void triangularise(Eigen::MatrixXcd&, Eigen::MatrixXcd&, ColumnOrder);

}  // namespace spin::detail
