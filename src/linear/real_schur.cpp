#include "linear/real_schur.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <numeric>

#include "linear/arnoldi.hpp"
#include "linear/dense.hpp"

namespace spin::detail {

RealSchur::RealSchur(const MatrixXd& a, const Eigen::RowVectorXd& b) {
  const Eigen::RealSchur<MatrixXd> form(a);
  if (form.info() != Eigen::Success) throw NoConvergence{};
  q = form.matrixU();
  t = form.matrixT();
  // On T, this only substitutes backwards, so the order stays.
  const Eigen::EigenSolver<MatrixXd> pairs(t);
  if (pairs.info() != Eigen::Success) throw NoConvergence{};
  const Matrix vectors = pairs.eigenvectors();
  const Eigen::RowVectorXd turned = b.lazyProduct(q);
  for (Index i = 0; i < t.rows(); i += blocks.back().size) {
    blocks.push_back({pairs.eigenvalues()(i), i + 1 < t.rows() && t(i + 1, i) != 0 ? 2 : 1,
                      std::abs(vectors.col(i).cwiseProduct(turned.transpose()).sum())});
  }
}

// Bai and Demmel's method. If AX - XB = C for the blocks (A, C; 0, B), then (-X; I) spans B's
// subspace.
void RealSchur::swap(Index first, Index upper, Index lower) {
  const Index both = upper + lower, count = upper * lower;
  const MatrixXd part = t.block(first, first, both, both);
  MatrixXd sylvester = MatrixXd::Zero(count, count);
  for (Index j = 0; j < lower; ++j) {
    sylvester.block(j * upper, j * upper, upper, upper) = part.topLeftCorner(upper, upper);
    for (Index k = 0; k < lower; ++k)
      sylvester.block(j * upper, k * upper, upper, upper).diagonal().array() -=
          part(upper + k, upper + j);
  }
  sylvester.diagonal().array() += 1e-15 * part.norm();  // equal blocks would make it singular
  const MatrixXd c = part.topRightCorner(upper, lower);
  const MatrixXd x = left_divide<double>(sylvester, MatrixXd::Map(c.data(), count, 1));
  MatrixXd span(both, lower), turn = MatrixXd::Identity(both, both);
  span.topRows(upper) = -MatrixXd::Map(x.data(), upper, lower);
  span.bottomRows(lower).setIdentity();
  if (!span.allFinite()) throw NoConvergence{};
  triangularise(span, turn);
  t.middleRows(first, both) = MatrixXd(turn.lazyProduct(t.middleRows(first, both)));
  for (MatrixXd* side : {&t, &q})
    side->middleCols(first, both) =
        MatrixXd(side->middleCols(first, both).lazyProduct(turn.transpose()));
  t.block(first + lower, first, upper, lower).setZero();
}

void RealSchur::reorder(std::span<const size_t> front) {
  std::vector<size_t> names(blocks.size());
  std::iota(names.begin(), names.end(), 0);
  for (size_t place = 0; place < front.size(); ++place) {
    Index row = 0;
    size_t at = 0;
    for (; names[at] != front[place]; ++at) row += blocks[at].size;
    for (; at > place; --at) {
      row -= blocks[at - 1].size;
      swap(row, blocks[at - 1].size, blocks[at].size);
      std::swap(blocks[at - 1], blocks[at]);
      std::swap(names[at - 1], names[at]);
    }
  }
}

}  // namespace spin::detail
