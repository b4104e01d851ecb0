// The paper's algorithm, written plainly. Each block of the matrix has its own sparse LU.
#include <Eigen/SparseLU>
#include <array>
#include <deque>
#include <memory>
#include <spin/matrices.hpp>

#include "square.hpp"
#include "yardsticks.hpp"

namespace bench {
namespace {

using Z = std::complex<double>;
using Sparse = Eigen::SparseMatrix<Z>;
using Eigen::MatrixXcd;

class PlainBdf4 {
 public:
  explicit PlainBdf4(int n) : n_(n), square_(n), t_(spin::matrices::times_sin2(n).cast<Z>()) {
    for (int k = -n / 2; k < n / 2; ++k) {
      const Sparse tl = spin::matrices::sin2_laplacian(n, k).cast<Z>();
      factors_.emplace_back().compute(25 * t_ - 12 * h * 1e-4 * tl);
    }
    u_.fill(MatrixXcd::Constant(n, n, 0.1 / n));
    past_n_.fill(MatrixXcd::Zero(n, n));
  }

  // Columns are blocks. With wavenumbers from -n/2, the values carry a sign that N ignores.
  void step() {
    Eigen::Map<MatrixXcd> values(square_.data(), n_, n_);
    values = u_[0];
    square_.inverse();
    values = values.unaryExpr([](Z u) { return u - Z(1, 1.5) * u * std::norm(u); });
    square_.forward();
    std::rotate(past_n_.begin(), past_n_.end() - 1, past_n_.end());
    past_n_[0] = values / (static_cast<double>(n_) * n_);
    values = 48 * u_[0] - 36 * u_[1] + 16 * u_[2] - 3 * u_[3] +
             h * (48 * past_n_[0] - 72 * past_n_[1] + 48 * past_n_[2] - 12 * past_n_[3]);
    std::rotate(u_.begin(), u_.end() - 1, u_.end());
    for (int k = 0; k < n_; ++k) {
      u_[0].col(k) =
          factors_[static_cast<std::size_t>(k)].solve(Eigen::VectorXcd(t_ * values.col(k)));
    }
  }

 private:
  static constexpr double h = 1e-5;

  int n_;
  Square square_;
  Sparse t_;
  std::deque<Eigen::SparseLU<Sparse>> factors_;
  std::array<MatrixXcd, 4> u_, past_n_;
};

}  // namespace

Work plain_step(int n) {
  return [solver = std::make_shared<PlainBdf4>(n)] { solver->step(); };
}

}  // namespace bench
