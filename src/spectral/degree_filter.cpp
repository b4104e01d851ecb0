#include "spectral/degree_filter.hpp"

#include <algorithm>
#include <cmath>

#include "spectral/laplacian.hpp"
#include "spectral/lowpass.hpp"
#include "spectral/operators.hpp"

namespace spin::detail {
namespace {

// The step for a direction whose wavenumbers from `top` on are missing or misrepresented.
struct Step {
  explicit Step(double top)
      : kept(last_kept(top)),
        edge(kept * (kept + 1)),
        fractions(lowpass((top * top - 0.25) / edge)) {
    // Any abrupt end to the degrees can make the modes beside it grow, as where rotating waves
    // cross an uneven bottom. A step that is only a few degrees wide gets a shelf, which absorbs
    // them.
    constexpr double shelf = 0.05;
    if (top - kept > 10 || top - kept < 3) return;
    for (Fraction& fraction : fractions) fraction.residue *= 1 - shelf;
    for (const auto& [pole, residue] : lowpass((kept + 2) / kept))
      fractions.push_back({pole, shelf * residue});
  }

  // Nine tenths, rounded so as to leave room for the shelf if possible.
  static double last_kept(double top) {
    return std::min(
        {std::round(0.9 * top), top - 1, std::max(top - 3, std::round(0.9 * (top - 1)))});
  }

  [[nodiscard]] double at(double degree) const {
    if (degree <= kept) return 1;
    double sum = 0;
    for (const auto& [pole, residue] : fractions)
      sum += (residue / (degree * (degree + 1) / edge - pole)).real();
    return sum;
  }

  double kept, edge;
  std::vector<Fraction> fractions;
};

// With n > m, the grid also holds harmonics of higher degree, if they are near the equator. Their
// wavenumber in θ is about √(l² - k²). Returns the factor by which the cut-off in l² rises.
double widening(double top_k, double top_j, size_t panel) {
  if (top_k <= top_j || panel == 0) return 1;
  const auto k = static_cast<double>((panel + 1) * lanes - 1);
  return std::min(1 + std::pow(k / top_j, 2), std::pow(top_k / top_j, 2));
}

// With n < m, the wavenumbers k end before the degrees do, and need the same step.
std::vector<double> zonal_factors(const Layout& layout, double top_k, double top_j) {
  std::vector<double> factors(layout.panels * row_size, 1.0);
  if (top_k >= top_j) return factors;
  const Step step(top_k);
  for (size_t k = 0; k <= layout.n / 2; ++k) {
    const size_t at = k / lanes * row_size + k % lanes;
    factors[at] = factors[at + lanes] = step.at(static_cast<double>(k));
  }
  return factors;
}

// Replaces `old` with `fresh` times a row of factors, and returns their largest difference.
double replace(size_t size, const double* fresh, const double* factors, double* old) {
  return vectorised([&]<size_t W>() SPIN_INLINE_LAMBDA {
    Pack<W> largest{};
    for (size_t at = 0; at < size; at += W) {
      const auto value = Pack<W>::load(fresh + at) * Pack<W>::load(factors + at % row_size);
      largest = greater(largest, magnitude(value - Pack<W>::load(old + at)));
      value.store(old + at);
    }
    double result = 0;
    for (size_t i = 0; i < W; ++i) result = std::max(result, largest.v[i]);
    return result;
  });
}

}  // namespace

DegreeFilter::DegreeFilter(const Transform& transform, bool dealias)
    : layout_(&transform.layout()), scratch_(transform.threads(), 4 * layout_->panel_size) {
  const Bandwidth band = dealias ? two_thirds(*layout_) : full_bandwidth(*layout_);
  const auto top_j = static_cast<double>(band.j + (dealias ? 1 : 0)),
             top_k = static_cast<double>(band.k + (dealias ? 1 : 0));
  zonal_ = zonal_factors(*layout_, top_k, top_j);
  const Step step(top_j);
  const Range mine = layout_->my_panels;
  for (size_t first = mine.first, end = first; first < mine.end(); first = end) {
    const double factor = widening(top_k, top_j, first);
    while (end < mine.end() && widening(top_k, top_j, end) == factor) ++end;
    Group& group = groups_.emplace_back(Group{{first, end - first}, {}, {}});
    for (const auto& [pole, residue] : step.fractions) {  // x = -Δ/edge
      group.weights.push_back(residue);
      group.solves.emplace_back(transform, -pole, -1 / (factor * step.edge), group.panels);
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
  const double removed = replace(size, sum, &zonal_[task.panel * row_size], modes);
  if (task.panel == 0) set_mean(*layout_, modes, mean);
  return removed;
}

}  // namespace spin::detail
