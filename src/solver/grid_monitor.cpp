#include "solver/grid_monitor.hpp"

#include <cmath>

#include "solver/gauge.hpp"
#include "terms/resolution.hpp"

namespace spin::detail {
namespace {

// An unknown that a forcing lifts from zero has at first the forcing's own spectrum, which
// diffusion has yet to smooth. So the tail of an unknown that is still growing is held, and judged
// against the size that it reaches. A tail beyond this is not held: the forcing itself is then
// wrong by about as much, and so is all that grows from it.
constexpr double largest_held_tail = 0.01;

// A check costs a pass over the modes, so this keeps it to under 1% of the run.
constexpr Count steps_between_checks = 32;

// A variation below this share of a constant offset has that offset's rounding for its tail.
constexpr double least_share_of_offset = 1e-8;

}  // namespace

void GridMonitor::start(const Modes& u, double t) {
  restart();
  check(u, t, Occasion::given);
}

void GridMonitor::check_if_due(const Modes& u, Count steps, double t) {
  run_.dynamics.add_removed(removed_);
  const bool is_routine = steps % steps_between_checks == 0;
  if (is_routine || steps == 4 || steps == 16) check(u, t, Occasion::passing);
  if (is_routine) std::fill(removed_.begin(), removed_.end(), 0.0);
}

// A tail is measured against the largest coefficient that is not the constant term, unless that
// has all but died away, or is mere rounding.
void GridMonitor::check(const Modes& u, double t, Occasion occasion) {
  if (!run_.options.monitors) return;
  constexpr double limit = Tails::limit;
  const Dynamics& dynamics = run_.dynamics;
  const bool is_given = occasion == Occasion::given;
  std::vector<Peaks> found = spatial_peaks(run_.dynamics, u, removed_);
  std::vector<double> scales;
  std::vector<Size> sizes;
  std::vector<bool> grows;
  unknowns_.resize(dynamics.problem().spatial);
  for (size_t i = 0; i < unknowns_.size(); ++i) {
    Unknown& unknown = unknowns_[i];
    Peaks& own = found[i];
    grows.push_back(own.varying > unknown.largest);
    unknown.largest = std::max(unknown.largest, own.varying);
    const double size = unknown.held.all > 0 ? unknown.largest : own.varying;
    scales.push_back(
        std::max({size, died_away * unknown.largest, least_share_of_offset * own.all, least_size}));
    sizes.push_back({own.all});
  }
  dynamics.problem().pool_layers(scales);
  for (size_t i = 0; i < unknowns_.size(); ++i) {
    Unknown& unknown = unknowns_[i];
    Peaks& own = found[i];
    own.tail_in_theta = std::max(own.tail_in_theta, unknown.held.tail_in_theta);
    own.tail_in_lambda = std::max(own.tail_in_lambda, unknown.held.tail_in_lambda);
    const double tail = std::max(own.tail_in_theta, own.tail_in_lambda) / scales[i];
    const bool holds =
        occasion == Occasion::passing && grows[i] && tail > limit && tail < largest_held_tail;
    unknown.held = holds ? std::exchange(own, {}) : Peaks{};
  }
  if (Tails(found, scales).worst() > limit && !is_given) {
    sizes.resize(dynamics.problem().unknowns);
    const auto floors = rounding_floors(dynamics, run_.plan, sizes, t - run_.clock.t_start);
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
