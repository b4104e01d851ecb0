#include "spectral/elimination.hpp"

#include <Eigen/Eigenvalues>

#include "spectral/layout.hpp"

namespace spin::detail {
namespace {

// Column j, from row `first` up to but not including row `end`.
template <Scalar T>
auto stretch(Dense<T>& a, Index j, Index first, Index end) {
  return Eigen::Map<Eigen::Matrix<T, Eigen::Dynamic, 1>>(a.data() + j * a.rows() + first,
                                                         end - first);
}

// I - vv*/β, which clears column j of a matrix below row `first`, and does so as it is made.
template <Scalar T>
class Reflection {
 public:
  Reflection(Dense<T>& a, Index j, Index first)
      : first_(first), v_(stretch(a, j, first, a.rows())) {
    auto below = stretch(a, j, first + 1, a.rows());
    if (below.norm() == 0) return;
    const double size = v_.norm(), head = std::abs(v_(0));
    a(first, j) = -size * (head > 0 ? v_(0) / head : 1.0);
    below.setZero();
    v_(0) -= a(first, j);
    v_ *= T(1 / size);
    beta_ = 1 + head / size;
  }

  // To the columns from `from` on.
  void apply_on_left(Dense<T>& a, Index from) const {
    for (Index j = from; beta_ > 0 && j < a.cols(); ++j) {
      auto column = stretch(a, j, first_, a.rows());
      column -= (v_.dot(column) / beta_) * v_;
    }
  }

  void apply_on_right(Dense<T>& a) const {
    if (beta_ == 0) return;
    Column image = Column::Zero(a.rows());
    for (Index j = 0; j < v_.size(); ++j)
      image += (v_(j) / beta_) * stretch(a, first_ + j, 0, a.rows());
    for (Index j = 0; j < v_.size(); ++j)
      stretch(a, first_ + j, 0, a.rows()) -= Eigen::numext::conj(v_(j)) * image;
  }

 private:
  using Column = Eigen::Matrix<T, Eigen::Dynamic, 1>;

  Index first_;
  Column v_;
  double beta_ = 0;  // if the column was clear already
};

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
    const Reflection<T> reflection(a, k, k);
    reflection.apply_on_left(a, k + 1);
    reflection.apply_on_left(b, 0);
  }
}

template <Scalar T>
Dense<T> to_hessenberg(Dense<T>& a) {
  Dense<T> q = Dense<T>::Identity(a.rows(), a.rows());
  for (Index k = 0; k + 2 < a.rows(); ++k) {
    const Reflection<T> reflection(a, k, k + 1);
    reflection.apply_on_left(a, k + 1);
    reflection.apply_on_right(a);
    reflection.apply_on_right(q);
  }
  return q;
}

// Equal eigenvalues are parted by rounding, so a vector can grow very large on the way.
template <Scalar T>
Dense<T> triangular_eigenvectors(Dense<T> u) {
  const Index n = u.rows();
  double least_gap = 1e-150;
  for (Index j = 0; j < n; ++j)
    least_gap = std::max(least_gap, epsilon * stretch(u, j, 0, j + 1).norm());
  Dense<T> x = Dense<T>::Identity(n, n);
  for (Index j = 0; j < n; ++j) {
    auto vector = stretch(x, j, 0, j + 1);
    for (Index k = j; k > 0; --k) {
      stretch(x, j, 0, k) += x(k, j) * stretch(u, k, 0, k);
      const T gap = u(j, j) - u(k - 1, k - 1);
      x(k - 1, j) /= std::abs(gap) > least_gap ? gap : least_gap;
      if (std::abs(x(k - 1, j)) > 1e100) vector *= T(1e-100);
    }
    vector *= T(1 / vector.norm());
  }
  return x;
}

// Eigen squares entries without guarding against overflow.
RealSchurForm::RealSchurForm(MatrixXd a) {
  const double size = a.cwiseAbs().maxCoeff(), unit = size > 0 ? std::exp2(std::ilogb(size)) : 1;
  a /= unit;
  const MatrixXd turn = to_hessenberg(a);
  Eigen::RealSchur<MatrixXd> form(a.rows());
  if (form.computeFromHessenberg(a, turn, true).info() != Eigen::Success) return;
  q = form.matrixU();
  t = unit * form.matrixT();
}

VectorXd best_fit(MatrixXd a, const VectorXd& b) {
  MatrixXd right = b;
  triangularise(a, right);
  return left_divide<double>(a.topRows(a.cols()), right.topRows(a.cols()));
}

template MatrixXd to_hessenberg(MatrixXd&);
template Eigen::MatrixXcd to_hessenberg(Eigen::MatrixXcd&);
template MatrixXd triangular_eigenvectors(MatrixXd);
template Eigen::MatrixXcd triangular_eigenvectors(Eigen::MatrixXcd);
template MatrixXd left_divide(MatrixXd, MatrixXd);
template Eigen::MatrixXcd left_divide(Eigen::MatrixXcd, Eigen::MatrixXcd);
template void triangularise(MatrixXd&, MatrixXd&, ColumnOrder);
template void triangularise(Eigen::MatrixXcd&, Eigen::MatrixXcd&, ColumnOrder);

}  // namespace spin::detail
