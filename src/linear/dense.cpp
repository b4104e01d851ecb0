#include "linear/dense.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "linear/coupling.hpp"
#include "support/message.hpp"

namespace spin::detail {

namespace {

// The order in which A is block upper triangular. The decomposition keeps those zeros exactly.
std::vector<size_t> triangular_order(const Matrix& a) {
  std::vector<CoupledGroup> groups = coupled_groups(a.cwiseAbs().array() > 0);
  std::stable_sort(groups.begin(), groups.end(),
                   [](const auto& x, const auto& y) { return x.upstream > y.upstream; });
  std::vector<size_t> order;
  for (const CoupledGroup& group : groups)
    order.insert(order.end(), group.members.begin(), group.members.end());
  return order;
}

template <class Result>
Result found_or_fail(std::optional<Result> found) {
  if (!found) fail("the eigenvalues of the linear part cannot be found; check its coefficients");
  return std::move(*found);
}

// A in that order, with its units evened out.
struct Prepared {
  explicit Prepared(const Matrix& a)
      : order(triangular_order(a)), matrix(a(order, order)), scales(balance(matrix)) {}

  [[nodiscard]] bool is_large_and_real() const {
    return matrix.rows() > largest_small_matrix && matrix.imag().isZero(0);
  }

  // From a basis for `matrix` and its inverse, those for A.
  [[nodiscard]] Matrix basis(const Matrix& x) const {
    Matrix result = x;
    result(order, Eigen::seqN(0, x.cols())) = scales.asDiagonal() * x;
    return result;
  }
  [[nodiscard]] Matrix dual(const Matrix& x_inverse) const {
    Matrix result = x_inverse;
    result(Eigen::seqN(0, result.rows()), order) = x_inverse * scales.cwiseInverse().asDiagonal();
    return result;
  }

  std::vector<size_t> order;
  Matrix matrix;
  VectorXd scales;
};

}  // namespace

Schur schur(const Matrix& a) {
  const Prepared prepared(a);
  const auto [q, t] = found_or_fail(complex_schur_form(prepared.matrix));
  return {prepared.basis(q), t, prepared.dual(q.adjoint())};
}

MatrixRates matrix_rates(const Matrix& a) {
  const Prepared prepared(a);
  if (prepared.is_large_and_real())
    return {found_or_fail(eigenvalues(prepared.matrix.real())),
            prepared.matrix.cwiseAbs().maxCoeff()};
  const Matrix t = found_or_fail(complex_schur_form(prepared.matrix)).t;
  return {t.diagonal(), t.cwiseAbs().maxCoeff()};
}

Diagonalised diagonalised(const Matrix& a) {
  const Prepared prepared(a);
  const auto [values, x] =
      found_or_fail(prepared.is_large_and_real() ? eigensystem(MatrixXd(prepared.matrix.real()))
                                                 : complex_eigensystem(prepared.matrix));
  return {prepared.basis(x),
          {values, prepared.matrix.cwiseAbs().maxCoeff()},
          prepared.dual(inverse(x))};
}

}  // namespace spin::detail
