#include "linear/real_schur.hpp"

#include <algorithm>
#include <numeric>

#include "linear/arnoldi.hpp"
#include "linear/dense.hpp"

namespace spin::detail {

RealSchur::RealSchur(const MatrixXd& a, const Eigen::RowVectorXd& b) : RealSchurForm(a) {
  if (t.size() == 0) throw NoConvergence{};
  // For the eigenvectors, each block of two rows is turned until its own is the first axis.
  Matrix u = t.cast<std::complex<double>>(),
         turned = MatrixXd(MatrixXd(b) * q).cast<std::complex<double>>();
  for (Index i = 0; i + 1 < t.rows(); ++i) {
    if (t(i + 1, i) == 0) continue;
    const double half_gap = (t(i, i) - t(i + 1, i + 1)) / 2;
    const std::complex<double> head(
        half_gap, std::sqrt(std::abs(half_gap * half_gap + t(i, i + 1) * t(i + 1, i))));
    const double size = std::hypot(std::abs(head), t(i + 1, i)), s = t(i + 1, i) / size;
    const auto mix = [s](std::complex<double> c, auto& x, auto& y) {
      const std::complex<double> first = c * x + s * y;
      y = std::conj(c) * y - s * x;
      x = first;
    };
    for (Index j = 0; j < t.rows(); ++j) mix(head / size, u(j, i), u(j, i + 1));
    for (Index j = 0; j < t.rows(); ++j) mix(std::conj(head) / size, u(i, j), u(i + 1, j));
    mix(head / size, turned(0, i), turned(0, i + 1));
  }
  const Matrix reaches = turned.lazyProduct(triangular_eigenvectors(u));
  for (Index i = 0; i < t.rows(); i += blocks.back().size) {
    const bool is_pair = i + 1 < t.rows() && t(i + 1, i) != 0;
    blocks.push_back({is_pair ? u(i, i) : t(i, i), is_pair ? 2 : 1, std::abs(reaches(0, i))});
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
