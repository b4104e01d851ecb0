// A product with one function of the degree.
#pragma once

#include <utility>

#include "dsl/degree_functions.hpp"

namespace spin::detail {

/// Takes from some modes the rounding that a derivative leaves beside the poles.
inline void clean_poles(Transform& transform, Task task, Filter filter, double* modes) {
  if (filter.empty()) return;
  transform.inverse(task, modes, modes);
  filter_rows(task.panel, filter, modes);
  transform.forward(task, modes, modes);
}

class DegreeProduct {
 public:
  DegreeProduct(DegreeFunctions& functions, const Factors& factors, Transform& transform,
                Filter poles)
      : transform_(transform),
        layout_(transform.layout()),
        poles_(poles),
        power_(functions.whole_power(factors)),
        of_mean_(functions.table(factors).at(0)),
        rest_(functions.rest(factors, transform)),
        scratch_(transform.threads(),
                 (2 + DegreeOperator::scratch_panels(1)) * layout_.panel_size) {
    if (power_ > 0) laplacian_.emplace(transform);
  }

  /// On one part of a panel. `out` is not `x`.
  void apply(Task task, const double* x, double* out) {
    const double* from = x;
    for (size_t i = 0; i < power_; ++i) {
      double* next = scratch_[task.thread] + i % 2 * layout_.panel_size;
      laplacian_->apply(task.panel, std::exchange(from, next), next);
      if (power_ > 1) clean_poles(transform_, task, poles_, next);
    }
    rest_.apply(task.panel, {&from, 1}, {&out, 1}, scratch_[task.thread] + 2 * layout_.panel_size);
    if (task.panel == 0) set_mean(layout_, out, of_mean_ * mean_of(layout_, x));
  }

 private:
  Transform& transform_;
  const Layout& layout_;
  Filter poles_;
  size_t power_;
  double of_mean_;
  const DegreeOperator& rest_;
  std::optional<Laplacian> laplacian_;
  Scratch scratch_;
};

}  // namespace spin::detail
