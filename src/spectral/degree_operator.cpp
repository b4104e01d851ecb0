#include "spectral/degree_operator.hpp"

#include <algorithm>
#include <cmath>

#include "spectral/combine.hpp"
#include "spectral/laplacian.hpp"

namespace spin::detail {
namespace {

constexpr double accuracy = 1e-12, slack = 20;

// The degrees from 1 up, and then the modes beyond by factors of 2. The mean is left out, so that a
// power of λ is smooth.
std::vector<Sample> samples_of(const Layout& layout, const DegreeMatrix& matrix) {
  const size_t top = top_degree(layout), count = matrix.size * matrix.size;
  std::vector<Sample> samples;
  const auto add = [&](double lambda) {
    samples.push_back({lambda, std::vector<double>(count), {}});
    matrix.at(lambda, samples.back().values.data());
  };
  for (size_t degree = 1; degree <= top; ++degree) add(lambda_of(degree));
  while (samples.back().x < std::pow(layout.largest_degree(), 2)) add(2 * samples.back().x);
  for (size_t e = 0; e < count; ++e) {
    double largest = 1e-200;
    for (size_t i = 0; i < top; ++i) largest = std::max(largest, std::abs(samples[i].values[e]));
    for (size_t i = 0; i < samples.size(); ++i) {
      const double size = std::abs(samples[i].values[e]);
      samples[i].tolerances.push_back(i < top ? accuracy * std::max(size, 0.02 * largest)
                                      : matrix.is_solve || i < top + 2
                                          ? 0.002 * std::max(size, 0.2 * largest)
                                          : std::max(size, largest));
    }
  }
  return samples;
}

// A pole beside the positive axis is near some mode's eigenvalue. Only a function of low order, as
// in Helmholtz's equation, may have one there on purpose. Any other is turned away from it.
void tame(const Layout& layout, std::vector<std::complex<double>>& poles) {
  for (std::complex<double>& p : poles) {
    const bool is_clear = std::abs(p.imag()) >= 0.02 * p.real() ||
                          std::abs(p) > 100 * std::pow(layout.largest_degree(), 2);
    const bool is_meant = poles.size() <= 6 && p.real() < lambda_of(layout.m / 2 - 1) &&
                          least_pivot(1.0 / p, layout) > 1e-4;
    if (!is_clear && !is_meant) p = -std::conj(p);
  }
}

}  // namespace

std::optional<RationalFit> fit_by_degree(const Layout& layout, const DegreeMatrix& matrix) {
  const std::vector<Sample> all = samples_of(layout, matrix);
  std::vector<Sample> some;
  for (size_t i = 0; i < all.size();
       i += i + 1 < top_degree(layout) ? std::min(1 + i / 40, top_degree(layout) - 1 - i) : 1)
    some.push_back(all[i]);
  // Rounding can spoil the poles, so there are several tries.
  for (const double looseness : {1.0, 4.0, 0.4, 10.0, 0.15, 25.0}) {
    std::optional<std::vector<std::complex<double>>> poles = find_poles(some, looseness);
    if (!poles && looseness < 1) break;
    if (!poles) continue;
    tame(layout, *poles);
    RationalFit fit = with_residues(some, *poles, lambda_of(top_degree(layout)));
    const auto is_close = [&](const Sample& sample) {
      return fit.excess(sample) <= slack + 2 * looseness;
    };
    if (std::all_of(all.begin(), all.end(), is_close)) return fit;
  }
  return {};
}

DegreeOperator::DegreeOperator(const Transform& transform, const DegreeMatrix& matrix,
                               RationalFit fit)
    : layout_(&transform.layout()),
      size_(matrix.size),
      of_mean_(size_ * size_),
      fit_(std::move(fit)) {
  matrix.at(0, of_mean_.data());
  for (const RationalFit::Pole& pole : fit_.poles)
    solves_.emplace_back(transform, -pole.position, -1);
}

DegreeOperator::DegreeOperator(const Transform& transform, const DegreeMatrix& matrix,
                               const Eigenbasis& basis)
    : layout_(&transform.layout()),
      size_(matrix.size),
      of_mean_(size_ * size_),
      basis_(&basis),
      factors_(*layout_, size_ * size_) {
  matrix.at(0, of_mean_.data());
  const size_t top = top_degree(*layout_), count = size_ * size_;
  std::vector<double> known((top + 1) * count);
  for (size_t degree = 0; degree <= top; ++degree)
    matrix.at(lambda_of(degree), &known[degree * count]);
  transform.for_panels([&](Task task) {
    std::vector<double> beyond(count);
    for (size_t at = 0; at < layout_->rows * lanes; ++at) {
      const double lambda = -basis.eigenvalue(at / lanes, task.panel * lanes + at % lanes);
      const size_t degree = degree_at(lambda);
      if (degree > top) matrix.at(lambda, beyond.data());
      for (size_t e = 0; e < count; ++e) {
        double* factor = factors_.panel(task.panel, e) + at / lanes * row_size + at % lanes;
        factor[0] = factor[lanes] = degree > top ? beyond[e] : known[degree * count + e];
      }
    }
  });
}

void DegreeOperator::add_fractions(size_t panel, size_t column, const double* x,
                                   std::span<double* const> out, double* scratch) const {
  const size_t size = layout_->panel_size;
  double *weighted = scratch, *y = scratch + size;
  multiply_bands(*layout_, panel, x, nullptr, weighted);
  for (size_t row = 0; row < size_; ++row)
    combine(size, {x},
            {{out[row], column > 0 ? out[row] : nullptr, fit_.constants[row * size_ + column]}});
  for (size_t q = 0; q < solves_.size(); ++q) {
    if (fit_.poles[q].is_far && (q == 0 || !fit_.poles[q - 1].is_far))
      multiply_bands(*layout_, panel, nullptr, x, weighted);
    const ShiftedSolve& solve = solves_[q];
    const auto residue = [&](size_t row) { return fit_.poles[q].residues[row * size_ + column]; };
    if (solve.is_complex() && size_ == 1) {
      solve.add_real_part(panel, residue(0), weighted, out[0], y);
      continue;
    }
    if (solve.is_complex()) {
      std::fill_n(std::copy_n(weighted, size, y), size, 0.0);
      solve.solve_weighted(panel, y, y, 2);
    } else {
      solve.solve_weighted(panel, weighted, y, 1);
    }
    for (size_t row = 0; row < size_; ++row) {
      combine(size, {y, solve.is_complex() ? y + size : nullptr},
              {{out[row], out[row], residue(row).real(), -residue(row).imag()}});
    }
  }
}

void DegreeOperator::apply_eigenbasis(size_t panel, std::span<const double* const> in,
                                      std::span<double* const> out, double* scratch) const {
  const size_t size = layout_->panel_size;
  double* sum = scratch + size_ * size;
  for (size_t column = 0; column < size_; ++column)
    basis_->enter(panel, in[column], scratch + column * size);
  for (size_t row = 0; row < size_; ++row) {
    for (size_t column = 0; column < size_; ++column)
      add_product(size, factors_.panel(panel, row * size_ + column), scratch + column * size, sum,
                  column > 0);
    basis_->leave(panel, sum, out[row]);
  }
}

void DegreeOperator::apply(size_t panel, std::span<const double* const> in,
                           std::span<double* const> out, double* scratch) const {
  const size_t size = layout_->panel_size;
  if (basis_ != nullptr) apply_eigenbasis(panel, in, out, scratch);
  for (size_t column = 0; basis_ == nullptr && column < size_; ++column) {
    const double* x = in[column];
    if (panel == 0) {
      std::copy_n(x, size, scratch);
      set_mean(*layout_, scratch, 0);
      x = scratch;
    }
    add_fractions(panel, column, x, out, scratch + size);
  }
  for (size_t row = 0; panel == 0 && row < size_; ++row) {
    double mean = 0;
    for (size_t column = 0; column < size_; ++column)
      mean += of_mean_[row * size_ + column] * mean_of(*layout_, in[column]);
    set_mean(*layout_, out[row], mean);
  }
}

}  // namespace spin::detail
