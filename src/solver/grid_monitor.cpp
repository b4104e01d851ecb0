#include "solver/grid_monitor.hpp"

#include <bit>
#include <cmath>

#include "solver/gauge.hpp"
#include "spectral/measures.hpp"

namespace spin::detail {
namespace {

constexpr double limit = 1e-4;

// Where a geometric tail would reach 1e-8, rounded up to 4, 5, 6 or 8 times a power of two.
size_t suggested_size(size_t size, double tail) {
  if (tail <= limit) return size;
  const double factor = std::clamp(std::log(1e-8) / std::log(std::min(tail, 0.5)), 1.5, 4.0);
  const auto wanted = static_cast<size_t>(factor * static_cast<double>(size));
  const size_t unit = std::bit_floor(wanted) / 4, units = (wanted + unit - 1) / unit;
  return (units == 7 ? 8 : units) * unit;
}

struct Tails {
  Tails(std::span<const Peaks> found, std::span<const double> scales) {
    for (size_t i = 0; i < found.size(); ++i) {
      in_theta = std::max(in_theta, found[i].tail_in_theta / scales[i]);
      in_lambda = std::max(in_lambda, found[i].tail_in_lambda / scales[i]);
    }
  }

  [[nodiscard]] double worst() const { return std::max(in_theta, in_lambda); }

  double in_theta = 0, in_lambda = 0;
};

}  // namespace

void GridMonitor::start(const Modes& u, double t) {
  restart();
  check(u, t, true);
}

void GridMonitor::check_if_due(const Modes& u, size_t steps, double t) {
  run_.dynamics.add_removed(removed_);
  if (steps % 32 == 0 || steps == 4 || steps == 16) check(u, t);
  if (steps % 32 == 0) std::fill(removed_.begin(), removed_.end(), 0.0);
}

// What the filter removes is error too. A vector's coefficients are those of its curl and its
// divergence over their degree, and its largest is taken from its norm.
std::vector<Peaks> GridMonitor::peaks_of(const Modes& u) const {
  Dynamics& dynamics = run_.dynamics;
  const Layout& layout = dynamics.layout();
  std::vector<double> removed = removed_;
  if (!removed.empty()) layout.ranks->reduce(removed, Ranks::Reduce::max);
  std::vector<Peaks> found;
  for (size_t i = 0; i < dynamics.problem().spatial; ++i) {
    Peaks& own = found.emplace_back(peaks(dynamics.transform(), u, i * dynamics.parts(),
                                          dynamics.parts(), dynamics.bandwidth()));
    for (size_t panel = 0; !removed.empty() && panel < layout.panels; ++panel)
      own.tail_in_theta = std::max(own.tail_in_theta, removed[i * layout.panels + panel]);
  }
  if (!dynamics.problem().has_vectors()) return found;
  const std::vector<Size> sizes = dynamics.sizes(u);
  for (const Side& side : dynamics.problem().sides) {
    for (size_t i = side.first; side.is_vector && i < side.first + 2; ++i) {
      const double largest = sizes[i].norm() / norm_of_one / 2;
      found[i] = {largest, found[i].tail_in_theta / static_cast<double>(dynamics.bandwidth().j),
                  found[i].tail_in_lambda / static_cast<double>(dynamics.bandwidth().k), largest};
    }
  }
  return found;
}

// A tail is measured against the largest coefficient that is not the constant term, unless that
// has all but died away, or is mere rounding.
void GridMonitor::check(const Modes& u, double t, bool is_given) {
  if (!run_.options.monitors) return;
  const Dynamics& dynamics = run_.dynamics;
  const std::vector<Peaks> found = peaks_of(u);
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

  const Layout& layout = dynamics.layout();
  const std::string better = layout.n == layout.m
                                 ? text(suggested_size(layout.n, tails.worst()))
                                 : text(suggested_size(layout.n, tails.in_lambda), ", ",
                                        suggested_size(layout.m, tails.in_theta));
  run_.warnings.once("grid",
                     is_given ? "the grid does not resolve the initial data"
                              : "the grid no longer resolves the solution",
                     ": at t = ", t, " its highest wavenumbers are ", rounded(tails.worst(), 1),
                     " of the largest; try Grid(", better, ")");
}

}  // namespace spin::detail
