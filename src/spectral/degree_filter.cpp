#include "spectral/degree_filter.hpp"

#include <algorithm>
#include <cmath>

#include "spectral/laplacian.hpp"
#include "spectral/lowpass.hpp"
#include "spectral/operators.hpp"

namespace spin::detail {
namespace {

// With n > m, the grid also holds harmonics of higher degree, if they are near the equator. Their
// wavenumber in θ is about √(l² - k²). Returns the factor by which the cut-off in l² rises.
double widening(const Layout& layout, size_t panel) {
  if (layout.n <= layout.m || panel == 0) return 1;
  const double k = static_cast<double>((panel + 1) * lanes - 1), m = static_cast<double>(layout.m);
  return std::min(1 + std::pow(2 * k / m, 2), std::pow(static_cast<double>(layout.n) / m, 2));
}

// Replaces `old` with `fresh`, and returns their largest difference.
double replace(size_t size, const double* fresh, double* old) {
  return vectorised([&]<size_t W>() SPIN_INLINE_LAMBDA {
    Pack<W> largest{};
    for (size_t at = 0; at < size; at += W) {
      const auto value = Pack<W>::load(fresh + at);
      largest = greater(largest, magnitude(value - Pack<W>::load(old + at)));
      value.store(old + at);
    }
    double result = 0;
    for (size_t i = 0; i < W; ++i) result = std::max(result, largest.v[i]);
    return result;
  });
}

}  // namespace

DegreeFilter::DegreeFilter(const Transform& transform)
    : layout_(&transform.layout()), scratch_(transform.threads(), 4 * layout_->panel_size) {
  const double top = static_cast<double>(layout_->m) / 2,
               kept = std::min(std::round(0.9 * top), top - 1);
  const double edge = kept * (kept + 1);
  const std::vector<Fraction> fractions = lowpass((top * top - 0.25) / edge);
  const Range mine = layout_->my_panels;
  for (size_t first = mine.first, end = first; first < mine.end(); first = end) {
    const double factor = widening(*layout_, first);
    while (end < mine.end() && widening(*layout_, end) == factor) ++end;
    Group& group = groups_.emplace_back(Group{{first, end - first}, {}, {}});
    for (const auto& [pole, residue] : fractions) {  // x = -Δ/edge
      group.weights.push_back(residue);
      group.solves.emplace_back(transform, -pole, -1 / (factor * edge), group.panels);
    }
  }
}

double DegreeFilter::apply(Task task, double* modes) {
  const size_t size = layout_->panel_size;
  double *weighted = scratch_[task.thread], *sum = weighted + size;
  const Group& group = *std::find_if(groups_.begin(), groups_.end(), [&](const Group& each) {
    return each.panels.contains(task.panel);
  });
  const double mean = task.panel == 0 ? mean_of(*layout_, modes) : 0;
  if (task.panel == 0) set_mean(*layout_, modes, 0);
  multiply_bands(*layout_, task.panel, modes, nullptr, weighted);
  std::fill_n(sum, size, 0.0);
  for (size_t i = 0; i < group.solves.size(); ++i)
    group.solves[i].add_real_part(task.panel, group.weights[i], weighted, sum, sum + size);
  const double removed = replace(size, sum, modes);
  if (task.panel == 0) set_mean(*layout_, modes, mean);
  return removed;
}

}  // namespace spin::detail
