#include "solver/grid_monitor.hpp"

#include <cmath>

#include "solver/gauge.hpp"
#include "terms/resolution.hpp"

namespace spin::detail {

void GridMonitor::start(const Modes& u, double t) {
  restart();
  check(u, t, true);
}

void GridMonitor::check_if_due(const Modes& u, size_t steps, double t) {
  run_.dynamics.add_removed(removed_);
  if (steps % 32 == 0 || steps == 4 || steps == 16) check(u, t);
  if (steps % 32 == 0) std::fill(removed_.begin(), removed_.end(), 0.0);
}

// A tail is measured against the largest coefficient that is not the constant term, unless that
// has all but died away, or is mere rounding.
void GridMonitor::check(const Modes& u, double t, bool is_given) {
  if (!run_.options.monitors) return;
  constexpr double limit = Tails::limit;
  const Dynamics& dynamics = run_.dynamics;
  const std::vector<Peaks> found = spatial_peaks(run_.dynamics, u, removed_);
  std::vector<double> scales;
  std::vector<Size> sizes;
  largest_.resize(dynamics.problem().spatial);
  for (size_t i = 0; i < largest_.size(); ++i) {
    const Peaks& own = found[i];
    largest_[i] = std::max(largest_[i], own.varying);
    scales.push_back(std::max({own.varying, 1e-6 * largest_[i], 1e-8 * own.all, 1e-280}));
    sizes.push_back({own.all});
  }
  if (Tails(found, scales).worst() > limit && !is_given) {
    sizes.resize(dynamics.problem().unknowns);
    const auto floors = rounding_floors(dynamics, run_.plan, sizes, t - run_.options.t_start);
    for (size_t i = 0; i < scales.size(); ++i) scales[i] = std::max(scales[i], floors[i] / limit);
  }
  const Tails tails(found, scales);
  run_.report.resolution_error = std::max(run_.report.resolution_error, tails.worst());
  if (tails.worst() <= limit) return;

  run_.warnings.once("grid",
                     is_given ? "the grid does not resolve the initial data"
                              : "the grid no longer resolves the solution",
                     ": at t = ", t, " its highest wavenumbers are ", rounded(tails.worst(), 1),
                     " of the largest; try ", tails.better_grid(dynamics.layout()));
}

}  // namespace spin::detail
