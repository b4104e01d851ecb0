#include "dsl/vertical_modes.hpp"

#include "field/values.hpp"
#include "spectral/decompositions.hpp"
#include "spectral/layout.hpp"
#include "support/message.hpp"

namespace spin::detail {
namespace {

using RowMajor = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

// A basis with a larger condition number would lose more than eight digits.
constexpr double largest_condition = 1e8;
// An eigenvalue is zero if it is within so many of its own roundings.
constexpr double roundings_in_zero = 64;
// One that is below this share of the terms that make it was probably meant to be zero, in a matrix
// that was typed or is of floats. It would multiply the mean by a million or more.
constexpr double least_share_of_terms = 1e-6;

LayerMatrix as_layer_matrix(const RowMajor& a) {
  const auto size = static_cast<size_t>(a.rows());
  return {size, size, {a.data(), a.data() + a.size()}};
}

double largest_row_sum(const MatrixXd& a) { return a.cwiseAbs().rowwise().sum().maxCoeff(); }

// Rayleigh's quotient is as accurate as its own terms, even beside far larger eigenvalues.
double real_eigenvalue(const MatrixXd& a, const VectorXd& left, const VectorXd& right) {
  const double value = left.dot(a * right),
               terms = left.cwiseAbs().dot(a.cwiseAbs() * right.cwiseAbs());
  const double floor = epsilon * largest_row_sum(a) * left.norm();
  if (std::abs(value) <= roundings_in_zero * epsilon * (terms + floor)) return 0;
  if (std::abs(value) < least_share_of_terms * terms)
    fail("the matrix of helmholtz has the eigenvalue ", rounded(value, 2),
         ", which is nearly but not quite zero; if it should be singular, work out its diagonal "
         "from "
         "its other entries, in doubles");
  return value;
}

void require_no_resonance(std::complex<double> eigenvalue) try {
  if (eigenvalue != 0.0) check_helmholtz_shift(eigenvalue);
} catch (const Error&) {
  fail("the matrix of helmholtz has the eigenvalue ", rounded(eigenvalue.real(), 6),
       ", which is too close to an l(l + 1) for a unique solution; check its sign, and that its "
       "lengths are in the sphere's radius");
}

}  // namespace

VerticalModes::VerticalModes(const LayerMatrix& matrix) {
  const auto size = static_cast<Index>(matrix.rows);
  Matrix balanced = Eigen::Map<const RowMajor>(matrix.entries.data(), size, size);
  const VectorXd units = balance(balanced);
  const MatrixXd a = balanced.real();
  const std::optional<Eigensystem> found = eigensystem(a);
  MatrixXd basis = MatrixXd::Zero(size, size);
  for (Index j = 0; found && j < size; ++j) {
    if (found->values(j).imag() < 0) continue;
    basis.col(j) = found->vectors.col(j).real();
    if (found->values(j).imag() > 0) basis.col(j + 1) = found->vectors.col(j).imag();
  }
  const MatrixXd dual = left_divide(basis, MatrixXd::Identity(size, size));
  if (!dual.allFinite() || !(largest_row_sum(basis) * largest_row_sum(dual) < largest_condition))
    fail(
        "the matrix of helmholtz has no sound basis of eigenvectors, as when it is triangular with "
        "a "
        "repeated eigenvalue; solve for one layer after another, with layer and helmholtz(e, c)");
  for (Index j = 0; j < size; ++j) {
    // A repeated real eigenvalue can come as a pair that is apart only by rounding.
    const double rounding = roundings_in_zero * epsilon * largest_row_sum(a);
    const bool is_real = std::abs(found->values(j).imag()) <= rounding;
    eigenvalues.push_back(is_real ? real_eigenvalue(a, dual.row(j), basis.col(j))
                                  : found->values(j));
    require_no_resonance(eigenvalues.back());
  }
  to_modes = as_layer_matrix(dual * units.cwiseInverse().asDiagonal());
  to_layers = as_layer_matrix(units.asDiagonal() * basis);
}

}  // namespace spin::detail
