// The real Schur form of a small matrix, in an order of the caller's choosing.
#pragma once

#include <Eigen/Core>
#include <complex>
#include <span>
#include <vector>

namespace spin::detail {

/// A = Q T Qᵀ
struct RealSchur {
  /// A real eigenvalue, or a conjugate pair, of which `value` is one.
  struct Block {
    std::complex<double> value;
    Eigen::Index size;
    double reach;  ///< |b·y|, for its eigenvector y of norm 1
  };

  /// Throws NoConvergence if the QR algorithm fails.
  RealSchur(const Eigen::MatrixXd& a, const Eigen::RowVectorXd& b);

  /// Brings these blocks to the front, in this order.
  void reorder(std::span<const std::size_t> front);

  Eigen::MatrixXd q, t;
  std::vector<Block> blocks;  ///< down the diagonal

 private:
  void swap(Eigen::Index first, Eigen::Index upper, Eigen::Index lower);
};

}  // namespace spin::detail
