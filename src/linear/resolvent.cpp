// With M = I - γA₀ and B_d = -γM⁻¹A_d, the equation is y + Σ B_d Δ^d y = M⁻¹c. Each unknown gets
// the helpers v_e = (τΔ)^e y below its highest power, which makes it first order:
// (I + WΔ)(y, v) = (M⁻¹c, 0). In the Schur basis of W that is triangular, so back substitution
// needs only shifted solves. This covers repeated roots and defective matrices alike, and never
// applies Δ itself, which would amplify rounding errors.
#include "linear/resolvent.hpp"

#include <algorithm>

#include "linear/blocks.hpp"
#include "spectral/combine.hpp"
#include "spectral/laplacian.hpp"
#include "support/message.hpp"

namespace spin::detail {
namespace {

using Z = std::complex<double>;

std::vector<Z> row_major(const Matrix& a) {
  const Matrix transposed = a.transpose();
  return {transposed.data(), transposed.data() + transposed.size()};
}

// The highest power of Δ that is applied to unknown j.
size_t degree_of_column(const Block& block, Index j) {
  size_t degree = block.coefficients.size() - 1;
  while (degree > 0 && block.coefficients[degree].col(j).isZero(0)) --degree;
  return degree;
}

// How many unknowns and helpers it has.
size_t order_of(const Block& block) {
  size_t order = 0;
  for (Index j = 0; j < block.size(); ++j) order += std::max<size_t>(degree_of_column(block, j), 1);
  return order;
}

// Of 1 - γA for one real unknown, if that is a quadratic whose roots are well off the real axis.
std::optional<Z> complex_root(const Block& block, double gamma) {
  if (block.size() != 1 || block.coefficients.size() != 3) return {};
  const auto a = [&](size_t power) { return -gamma * block.coefficients[power](0, 0).real(); };
  const double centre = -a(1) / a(2) / 2, square = (1 + a(0)) / a(2) - centre * centre;
  if (!(square > 0.1 * centre * centre && square < 1e200)) return {};
  return Z(centre, std::sqrt(square));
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

// With a positive shift, T + shift TL is indefinite for the lower k. Its elimination does not
// pivot, and for a few values of the shift meets a pivot near zero.
void require_regular(Z shift, const Layout& layout) {
  if (!(std::abs(shift.imag()) < 1e-3 * shift.real())) return;
  for (size_t k = 0; k <= layout.n / 2 && shift.real() * static_cast<double>(k * k) < 2; ++k) {
    Z ratios[2] = {};  // the upper entry over the pivot, in the last row of each parity
    for (size_t j = 0; j < layout.rows; ++j) {
      if (!has_mode(j, k, layout.m)) continue;
      const auto [t, tl] = folded_row(j, k, layout.m);
      const Z pivot =
          t.diagonal + shift * tl.diagonal - (t.lower + shift * tl.lower) * ratios[j % 2];
      if (std::abs(pivot) < 1e-7) {
        fail(
            "at this step the implicit solve is singular, since the linear part would amplify "
            "degree ",
            rounded(1 / std::sqrt(shift.real()), 3), " severalfold; use a smaller dt or max_dt");
      }
      ratios[j % 2] = (t.upper + shift * tl.upper) / pivot;
    }
  }
}

Resolvent::Triangular triangular_form(const Transform& transform, const Block& block, Z gamma) {
  const Index count = block.size();
  const Matrix m_inverse = inverse(Matrix::Identity(count, count) - gamma * block.coefficients[0]);
  auto [q, u, q_inverse] = schur(first_order_form(block, -gamma * m_inverse));
  // A zero that rounding has moved would be a spurious pole far down the spectrum.
  const double negligible = 1e-14 * u.cwiseAbs().maxCoeff();
  for (Z& entry : u.diagonal()) {
    entry = {std::abs(entry.real()) > negligible ? entry.real() : 0,
             std::abs(entry.imag()) > negligible ? entry.imag() : 0};
  }
  for (const Z shift : u.diagonal()) require_regular(shift, transform.layout());
  Resolvent::Triangular form{block.unknowns,
                             row_major(Matrix(q_inverse.leftCols(count)) * m_inverse),
                             row_major(u),
                             row_major(q.topRows(count)),
                             {}};
  for (Index i = 0; i < u.rows(); ++i) form.solves.emplace_back(transform, 1, u(i, i));
  return form;
}

}  // namespace

double resolvent_arrays(const Problem::Data& problem) {
  std::vector<size_t> degrees(problem.unknowns, 1);
  for (const LinearTerm& term : problem.linear)
    degrees[term.column] = std::max(degrees[term.column], term.power);
  double solves = 0;
  for (const size_t degree : degrees) solves += static_cast<double>(degree);
  return problem.is_complex ? solves / 2 : solves;
}

Resolvent::Resolvent(const Transform& transform, const Problem::Data& problem, Z gamma,
                     size_t parts)
    : layout_(&transform.layout()), parts_(parts) {
  for (const Block& block : blocks_of(problem, Coupling::any)) {
    const auto& a = block.coefficients;
    if (block.size() == 1 && a.size() <= 2) {
      const Z z = 1.0 - gamma * a[0](0, 0);
      simple_.push_back({block.unknowns[0], 1.0 / z, {}});
      if (a.size() == 2) simple_.back().solve.emplace(transform, z, -gamma * a[1](0, 0));
      continue;
    }
    scratch_size_ = std::max(scratch_size_, (order_of(block) + 2) * 2 * layout_->panel_size);
    if (const auto pole = parts == 1 ? complex_root(block, gamma.real()) : std::nullopt) {
      // 1/(c (Δ - p)(Δ - conj p)) = Re(-i/(c Im p (Δ - p)))
      const double c = -gamma.real() * a[2](0, 0).real();
      conjugate_.push_back(
          {block.unknowns[0], Z(0, 1) / (c * pole->imag() * *pole), {transform, 1, -1.0 / *pole}});
    } else {
      triangular_.push_back(triangular_form(transform, block, gamma));
    }
  }
}

void Resolvent::apply(size_t panel, const double* c, double* y, double* scratch) const {
  const size_t size = layout_->panel_size;
  for (const Simple& block : simple_) {
    const auto from = parts_at(c, block.unknown, parts_, size);
    const auto to = parts_at(y, block.unknown, parts_, size);
    if (block.solve) {
      block.solve->solve(panel, from.re, to.re, parts_);
    } else if (block.factor != 1.0 || c != y) {
      add_multiple(size, block.factor, from, to, false);
    }
  }
  for (const Conjugate& block : conjugate_) {
    double* out = y + block.unknown * size;
    multiply_bands(*layout_, panel, c + block.unknown * size, nullptr, scratch);
    std::fill_n(out, size, 0.0);
    block.solve.add_real_part(panel, block.weight, scratch, out, scratch + size);
  }
  for (const Triangular& block : triangular_) apply(block, panel, c, y, scratch);
}

// Row i is (T + U_ii TL) z_i = T r_i + TL g, with r = in c and g = -Σ U_ij z_j over j > i.
void Resolvent::apply(const Triangular& block, size_t panel, const double* c, double* y,
                      double* scratch) const {
  const size_t size = layout_->panel_size, count = block.unknowns.size(),
               order = block.solves.size();
  const auto z = [&](size_t i) { return parts_at(scratch, i, 2, size); };
  const auto solved = [&](size_t i) { return parts_at<const double>(scratch, i, 2, size); };
  const Parts<double> r = z(order), g = z(order + 1);
  for (size_t i = order; i-- > 0;) {
    for (size_t k = 0; k < count; ++k) {
      add_multiple(size, block.in[i * count + k], parts_at(c, block.unknowns[k], parts_, size), r,
                   k > 0);
    }
    bool coupled = false;
    for (size_t j = i + 1; j < order; ++j) {
      if (block.u[i * order + j] == 0.0) continue;
      add_multiple(size, -block.u[i * order + j], solved(j), g, coupled);
      coupled = true;
    }
    if (coupled) {
      multiply_bands(*layout_, panel, r.re, g.re, z(i).re);
      multiply_bands(*layout_, panel, r.im, g.im, z(i).im);
      block.solves[i].solve_weighted(panel, z(i).re, z(i).re, 2);
    } else if (block.u[i * order + i] != 0.0) {
      block.solves[i].solve(panel, r.re, z(i).re, 2);
    } else {
      std::copy_n(r.re, 2 * size, z(i).re);
    }
  }
  for (size_t k = 0; k < count; ++k) {
    for (size_t i = 0; i < order; ++i) {
      add_multiple(size, block.out[k * order + i], solved(i),
                   parts_at(y, block.unknowns[k], parts_, size), i > 0);
    }
  }
}

}  // namespace spin::detail
