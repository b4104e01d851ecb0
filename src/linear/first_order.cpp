#include "linear/first_order.hpp"

#include <algorithm>
#include <cmath>

#include "spectral/shifted.hpp"
#include "support/message.hpp"

namespace spin::detail {
namespace {

using Z = std::complex<double>;

// A shifted solve does not pivot, so with a smaller pivot it would lose half of its digits.
constexpr double least_safe_pivot = 1e-7;

// Relative to the matrix, a smaller part of an eigenvalue is rounding.
constexpr double shift_rounding = 1e-14;

// The partial fractions of close eigenvalues are large, and cancel. This relative gap limits the
// loss to about a digit for each pair.
constexpr double least_eigenvalue_gap = 0.1;

// A large block has many close eigenvalues, and most of them do no harm. So its fractions are
// compared with the inverse itself, and must agree with it to this share of its size.
constexpr double largest_fraction_error = 1e-11;

// The highest power of Δ that is applied to unknown j.
size_t degree_of_column(const Block& block, Index j) {
  size_t degree = block.coefficients.size() - 1;
  while (degree > 0 && block.coefficients[degree].col(j).isZero(0)) --degree;
  return degree;
}

Matrix first_order_form(const Block& block, const Matrix& weight) {
  const Index count = block.size();
  const auto size = static_cast<Index>(order_of(block));
  Matrix w = Matrix::Zero(size, size);
  for (Index j = 0, helper = count; j < count; ++j) {
    const size_t degree = degree_of_column(block, j);
    if (degree == 0) continue;
    const auto column = [&](size_t d) -> Matrix { return weight * block.coefficients[d].col(j); };
    const double tau =
        std::pow(column(degree).cwiseAbs().maxCoeff(), 1 / static_cast<double>(degree));
    Index previous = j;
    for (size_t d = 1; d <= degree; ++d) {
      w.col(previous).head(count) = column(d) / std::pow(tau, static_cast<double>(d - 1));
      if (d == degree) break;
      w(helper, previous) = -tau;
      previous = helper++;
    }
  }
  return w;
}

void require_regular(Z shift, const Layout& layout) {
  if (least_pivot(shift, layout) >= least_safe_pivot) return;
  fail("at this step the implicit solve is singular, since the linear part would amplify degree ",
       rounded(1 / std::sqrt(shift.real()), 3), " severalfold; use a smaller ",
       code_or_flags("dt or max_dt", "--dt"));
}

// A zero that rounding has moved would be a spurious pole far down the spectrum.
void clean_shifts(Matrix& u, double size, const Layout& layout) {
  const double negligible = shift_rounding * size;
  for (Z& entry : u.diagonal()) {
    entry = {std::abs(entry.real()) > negligible ? entry.real() : 0,
             std::abs(entry.imag()) > negligible ? entry.imag() : 0};
  }
  for (const Z shift : u.diagonal()) require_regular(shift, layout);
}

Matrix inverse_of_constant_part(const Block& block, Z gamma) {
  return inverse(Matrix::Identity(block.size(), block.size()) - gamma * block.coefficients[0]);
}

bool has_separate_eigenvalues(const Matrix& u) {
  for (Index j = 1; j < u.rows(); ++j) {
    for (Index i = 0; i < j; ++i) {
      const double size = std::abs(u(i, i)) + std::abs(u(j, j));
      if (!(std::abs(u(j, j) - u(i, i)) > least_eigenvalue_gap * size)) return false;
    }
  }
  return true;
}

// At the degrees 0, 1, 4, 16, ..., and the grid's last, in units that suit each. One irregular
// vector stands for all.
bool is_faithful(const SolveForm& form, const Layout& layout, const Block& block, Z gamma) {
  const size_t top = top_degree(layout);
  const Eigen::VectorXcd probe =
      Eigen::ArrayXd::LinSpaced(block.size(), 1, static_cast<double>(block.size())).square().sin();
  for (size_t degree = 0;; degree = std::clamp<size_t>(4 * degree, 1, top)) {
    const double lambda = lambda_of(degree);
    Matrix a = Matrix::Identity(block.size(), block.size()) - gamma * block.at(-lambda);
    const VectorXd units = balance(a);
    const Eigen::VectorXcd exact = inverse(a).lazyProduct(probe),
                           given = units.asDiagonal() * probe;
    const Eigen::VectorXcd modes =
        form.in.lazyProduct(given).array() / (1 - lambda * form.u.diagonal().array());
    const Eigen::VectorXcd found = units.cwiseInverse().asDiagonal() * form.out.lazyProduct(modes);
    if (!((found - exact).norm() <= largest_fraction_error * std::max(exact.norm(), probe.norm())))
      return false;
    if (degree == top) return true;
  }
}

}  // namespace

size_t order_of(const Block& block) {
  size_t order = 0;
  for (Index j = 0; j < block.size(); ++j) order += std::max<size_t>(degree_of_column(block, j), 1);
  return order;
}

SolveForm schur_form(const Layout& layout, const Block& block, Z gamma) {
  const Matrix m_inverse = inverse_of_constant_part(block, gamma);
  auto [q, u, q_inverse] = schur(first_order_form(block, -gamma * m_inverse));
  clean_shifts(u, u.cwiseAbs().maxCoeff(), layout);
  return {q_inverse.leftCols(block.size()).lazyProduct(m_inverse), u, q.topRows(block.size())};
}

std::optional<SolveForm> diagonal_form(const Layout& layout, const Block& block, Z gamma) {
  if (block.size() <= largest_small_matrix) {
    const SolveForm form = schur_form(layout, block, gamma);
    if (!has_separate_eigenvalues(form.u)) return {};
    const Matrix x = triangular_eigenvectors(form.u);
    return {
        {inverse(x).lazyProduct(form.in), form.u.diagonal().asDiagonal(), form.out.lazyProduct(x)}};
  }
  const Matrix m_inverse = inverse_of_constant_part(block, gamma);
  const auto [x, rates, x_inverse] = diagonalised(first_order_form(block, -gamma * m_inverse));
  SolveForm form{x_inverse.leftCols(block.size()).lazyProduct(m_inverse), rates.values.asDiagonal(),
                 x.topRows(block.size())};
  clean_shifts(form.u, rates.size, layout);
  // A repeated real eigenvalue can come as a pair that is apart only by rounding. It needs real
  // vectors.
  for (Index j = 0; j + 1 < x.cols() && m_inverse.imag().isZero(0); ++j) {
    if (rates.values(j).imag() <= 0 || form.u(j, j).imag() != 0 ||
        x.col(j + 1) != x.col(j).conjugate())
      continue;
    form.in.row(j + 1) = form.in.row(j).imag();
    form.in.row(j).imag().setZero();
    form.out.col(j + 1) = -2 * form.out.col(j).imag();
    form.out.col(j) = (2 * form.out.col(j).real()).eval();
  }
  if (!is_faithful(form, layout, block, gamma)) return {};
  return form;
}

}  // namespace spin::detail
