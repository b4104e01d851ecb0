#include "linear/resolvent.hpp"

#include <algorithm>

#include "linear/blocks.hpp"
#include "spectral/combine.hpp"
#include "spectral/laplacian.hpp"
#include "support/message.hpp"

namespace spin::detail {
namespace {

using Z = std::complex<double>;

// A resolvent R is near the identity while the diagonal of R - I is below this. Beyond it, R may
// be the smaller of the two.
constexpr double near_identity = 0.5;

std::vector<Z> row_major(const Matrix& a) {
  const Matrix transposed = a.transpose();
  return {transposed.data(), transposed.data() + transposed.size()};
}

Resolvent::Triangular triangular_form(const Transform& transform, const Block& block,
                                      const SolveForm& form) {
  Resolvent::Triangular result{
      block.unknowns, row_major(form.in), row_major(form.u), row_major(form.out), {}};
  for (const Z shift : form.u.diagonal()) result.solves.emplace_back(transform, 1, shift);
  return result;
}

Resolvent::General general_form(const Transform& transform, DegreeFunctions& functions,
                                const Block& block, Z gamma, size_t parts) {
  std::vector<size_t> places;
  for (const size_t unknown : block.unknowns) {
    for (size_t part = 0; part < parts; ++part) places.push_back(unknown * parts + part);
  }
  const Matrix identity = Matrix::Identity(block.size(), block.size());
  const auto value = [&](double lambda, bool is_difference) -> Matrix {
    const Matrix a = gamma * block.at(-lambda), r = inverse(identity - a);
    return is_difference ? Matrix(a.lazyProduct(r)) : r;
  };
  bool is_difference = true;
  for (size_t degree = top_degree(transform.layout()); degree > 0; degree /= 2)
    is_difference = is_difference &&
                    value(lambda_of(degree), true).diagonal().cwiseAbs().maxCoeff() < near_identity;
  const auto at = [&](double lambda, double* entries) {
    const Matrix r = value(lambda, is_difference);
    for (size_t i = 0; i < places.size(); ++i) {
      for (size_t j = 0; j < places.size(); ++j) {
        const Z entry = r(static_cast<Index>(i / parts), static_cast<Index>(j / parts));
        *entries++ = i % parts == j % parts ? entry.real()
                     : i % parts == 1       ? entry.imag()
                                            : -entry.imag();
      }
    }
  };
  const DegreeMatrix matrix{places.size(), at, true};
  const bool is_smooth =
      std::all_of(block.others.begin(), block.others.end(),
                  [&](const LinearTerm& term) { return functions.is_smooth(term.factors); });
  if (auto fit = is_smooth ? fit_by_degree(transform.layout(), matrix) : std::nullopt)
    return {places, is_difference, {transform, matrix, std::move(*fit)}};
  return {places, is_difference, {transform, matrix, functions.eigenbasis(transform)}};
}

}  // namespace

double resolvent_arrays(const Discretisation& problem) {
  std::vector<size_t> degrees(problem.unknowns, 1);
  for (const LinearTerm& term : problem.linear)
    degrees[term.column] = std::max(degrees[term.column], term.power);
  double solves = 0;
  for (const size_t degree : degrees) solves += static_cast<double>(degree);
  for (const Block& block : blocks_of(problem, Coupling::any))
    solves += block.others.empty() ? 0 : DegreeOperator::arrays;
  return problem.is_complex ? solves / 2 : solves;
}

Resolvent::Resolvent(const Transform& transform, const LinearOperator& linear, Z gamma,
                     size_t parts)
    : layout_(&transform.layout()), parts_(parts) {
  for (const Block& block : blocks_of(linear, Coupling::any)) {
    const auto& a = block.coefficients;
    if (linear.needs_exact_means) {
      const Matrix r = inverse(Matrix::Identity(block.size(), block.size()) - gamma * block.at(0));
      of_means_.resize(linear.size, std::vector<Z>(linear.size));
      for (size_t i = 0; i < block.unknowns.size(); ++i) {
        for (size_t j = 0; j < block.unknowns.size(); ++j)
          of_means_[block.unknowns[i]][block.unknowns[j]] =
              r(static_cast<Eigen::Index>(i), static_cast<Eigen::Index>(j));
      }
    }
    if (!block.others.empty()) {
      const size_t count =
          general_.emplace_back(general_form(transform, linear.functions, block, gamma, parts))
              .parts.size();
      scratch_size_ = std::max(
          scratch_size_, (count + DegreeOperator::scratch_panels(count)) * layout_->panel_size);
      continue;
    }
    if (block.size() == 1 && a.size() <= 2) {
      const Z z = 1.0 - gamma * a[0](0, 0);
      simple_.push_back({block.unknowns[0], 1.0 / z, {}});
      if (a.size() == 2) simple_.back().solve.emplace(transform, z, -gamma * a[1](0, 0));
      continue;
    }
    scratch_size_ = std::max(scratch_size_, (order_of(block) + 2) * 2 * layout_->panel_size);
    // A small complex block has nothing to gain from fractions.
    const auto diagonal = parts == 1 || block.size() > largest_small_matrix
                              ? diagonal_form(*layout_, block, gamma)
                              : std::nullopt;
    if (diagonal) {
      fractions_.emplace_back(transform, block, *diagonal, parts);
    } else {
      triangular_.push_back(triangular_form(transform, block, schur_form(*layout_, block, gamma)));
    }
  }
}

void Resolvent::apply(size_t panel, const double* c, double* y, double* scratch,
                      const std::vector<bool>& skipped) const {
  const size_t size = layout_->panel_size;
  std::vector<Z> means(panel == 0 ? of_means_.size() : 0);
  for (size_t j = 0; j < means.size(); ++j) {
    const auto from = parts_at(c, j, parts_, size);
    const Z mean(mean_of(*layout_, from.re), parts_ == 2 ? mean_of(*layout_, from.im) : 0);
    for (size_t i = 0; i < means.size(); ++i) means[i] += of_means_[i][j] * mean;
  }
  for (const Simple& block : simple_) {
    const auto from = parts_at(c, block.unknown, parts_, size);
    const auto to = parts_at(y, block.unknown, parts_, size);
    if (block.solve) {
      block.solve->solve(panel, from.re, to.re, parts_);
    } else if (block.factor != 1.0 || c != y) {
      add_multiple(size, block.factor, from, to, false);
    }
  }
  const auto is_wanted = [&](size_t unknown) { return skipped.empty() || !skipped[unknown]; };
  for (const Fractions& block : fractions_) {
    if (is_wanted(block.first_part() / parts_)) block.apply(panel, c, y, scratch);
  }
  for (const Triangular& block : triangular_) {
    if (is_wanted(block.unknowns[0])) apply(block, panel, c, y, scratch);
  }
  for (const General& block : general_) apply(block, panel, c, y, scratch);
  for (size_t i = 0; i < means.size(); ++i) {
    const auto to = parts_at(y, i, parts_, size);
    set_mean(*layout_, to.re, means[i].real());
    if (parts_ == 2) set_mean(*layout_, to.im, means[i].imag());
  }
}

void Resolvent::apply(const General& block, size_t panel, const double* c, double* y,
                      double* scratch) const {
  const size_t size = layout_->panel_size;
  std::vector<const double*> in;
  std::vector<double*> out;
  for (const size_t part : block.parts) {
    in.push_back(c + part * size);
    out.push_back(scratch + out.size() * size);
  }
  block.inverse.apply(panel, in, out, scratch + out.size() * size);
  for (size_t i = 0; i < out.size(); ++i)
    combine(size, {out[i]},
            {{y + block.parts[i] * size, block.is_difference ? in[i] : nullptr, 1}});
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
