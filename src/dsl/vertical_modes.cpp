#include "dsl/vertical_modes.hpp"

#include "spectral/decompositions.hpp"
#include "spectral/layout.hpp"
#include "support/message.hpp"

namespace spin::detail {
namespace {

using RowMajor = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

// A basis with a larger condition number would lose more than six digits.
constexpr double largest_condition = 1e6;
// An eigenvalue is zero if it is within so many of its own roundings.
constexpr double roundings_in_zero = 64;

LayerMatrix as_layer_matrix(const RowMajor& a) {
  const auto size = static_cast<size_t>(a.rows());
  return {size, size, {a.data(), a.data() + a.size()}};
}

double largest_row_sum(const MatrixXd& a) { return a.cwiseAbs().rowwise().sum().maxCoeff(); }

}  // namespace

VerticalModes::VerticalModes(const LayerMatrix& matrix) {
  const auto size = static_cast<Index>(matrix.rows);
  const MatrixXd a = Eigen::Map<const RowMajor>(matrix.entries.data(), size, size);
  const std::optional<Eigensystem> found = eigensystem(a);
  MatrixXd basis = MatrixXd::Zero(size, size);
  for (Index j = 0; found && j < size; ++j) {
    if (found->values(j).imag() < 0) continue;
    basis.col(j) = found->vectors.col(j).real();
    if (found->values(j).imag() > 0) basis.col(j + 1) = found->vectors.col(j).imag();
  }
  const MatrixXd dual = left_divide(basis, MatrixXd::Identity(size, size));
  const double condition = largest_row_sum(basis) * largest_row_sum(dual);
  if (!dual.allFinite() || !(condition < largest_condition))
    fail(
        "the matrix of helmholtz has no sound basis of eigenvectors, as when it is triangular with "
        "a "
        "repeated eigenvalue; solve for one layer after another, with layer and helmholtz(e, c)");
  for (Index j = 0; j < size; ++j) {
    const double rounding = epsilon * largest_row_sum(a) * dual.row(j).norm();
    eigenvalues.push_back(
        std::abs(found->values(j)) <= roundings_in_zero * rounding ? 0 : found->values(j));
  }
  to_modes = as_layer_matrix(dual);
  to_layers = as_layer_matrix(basis);
}

}  // namespace spin::detail
