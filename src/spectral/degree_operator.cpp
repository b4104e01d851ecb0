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
// in Helmholtz's equation, may have one there on purpose.
bool is_tame(const Layout& layout, const RationalFit& fit) {
  return std::all_of(fit.poles.begin(), fit.poles.end(), [&](const RationalFit::Pole& pole) {
    const std::complex<double> p = pole.position;
    if (p.imag() >= 0.02 * p.real() || std::abs(p) > 100 * std::pow(layout.largest_degree(), 2))
      return true;
    return fit.poles.size() <= 4 && p.real() < lambda_of(layout.m / 2 - 1) &&
           least_pivot(1.0 / p, layout) > 1e-4;
  });
}

}  // namespace

std::optional<RationalFit> fit_by_degree(const Layout& layout, const DegreeMatrix& matrix) {
  const std::vector<Sample> all = samples_of(layout, matrix);
  std::vector<Sample> some;
  for (size_t i = 0; i < all.size();
       i += i + 1 < top_degree(layout) ? std::min(1 + i / 40, top_degree(layout) - 1 - i) : 1)
    some.push_back(all[i]);
  std::optional<RationalFit> fit = fit_rational(some);
  const auto is_close = [&](const Sample& sample) { return fit->excess(sample) <= slack; };
  if (getenv("FIT")) {
    double w = 0;
    if (fit)
      for (auto& s : all) w = std::max(w, fit->excess(s));
    printf("fit %zu excess %.1g tame %d\n", fit ? fit->poles.size() : 0, w,
           fit && is_tame(layout, *fit));
  }
  if (!fit || !is_tame(layout, *fit) || !std::all_of(all.begin(), all.end(), is_close)) return {};
  return fit;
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
      const auto degree = static_cast<size_t>(std::sqrt(lambda + 0.25));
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
