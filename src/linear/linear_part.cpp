#include "linear/linear_part.hpp"

#include <algorithm>

#include "spectral/combine.hpp"

namespace spin::detail {

LinearPart::LinearPart(Dynamics& dynamics, Poles poles)
    : dynamics_(dynamics),
      terms_(dynamics.problem().linear),
      scratch_(dynamics.transform().threads(), 6 * dynamics.layout().panel_size) {
  std::stable_sort(terms_.begin(), terms_.end(), [](const LinearTerm& a, const LinearTerm& b) {
    return std::pair(a.column, a.power) < std::pair(b.column, b.power);
  });
  if (poles == Poles::cleaned)
    filter_ = polar_filter(dynamics.layout(), geometry_of(dynamics.grid()).sin_theta, Margin::wide);
  for (const LinearTerm& term : terms_) {
    if (term.g != nullptr)
      products_.try_emplace(term.factors, *dynamics.problem().functions, term.factors,
                            dynamics.transform(), filter_);
  }
  if (!terms_.empty()) laplacian_.emplace(dynamics.transform());
}

void LinearPart::add(Task task, const double* x, double* out) {
  const size_t size = dynamics_.layout().panel_size, parts = dynamics_.parts();
  const double* applied = nullptr;  // Δ^power of the column
  size_t column = dynamics_.problem().unknowns, power = 0;
  for (const LinearTerm& term : terms_) {
    if (term.column != column) {
      column = term.column;
      power = 0;
      applied = x + column * parts * size;
    }
    for (; power < term.power; ++power) {
      double* next = scratch_[task.thread] + power % 2 * 2 * size;
      for (size_t part = 0; part < parts; ++part) {
        double* result = next + part * size;
        laplacian_->apply(task.panel, applied + part * size, result);
        clean_poles(dynamics_.transform(), task, filter_, result);
      }
      applied = next;
    }
    double* product = scratch_[task.thread] + 4 * size;
    for (size_t part = 0; term.g != nullptr && part < parts; ++part) {
      products_.at(term.factors).apply(task, applied + part * size, product + part * size);
      clean_poles(dynamics_.transform(), task, filter_, product + part * size);
    }
    add_multiple(size, term.value,
                 parts_at<const double>(term.g != nullptr ? product : applied, 0, parts, size),
                 parts_at(out, term.row, parts, size), true);
  }
}

}  // namespace spin::detail
