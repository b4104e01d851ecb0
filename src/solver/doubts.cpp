#include "solver/doubts.hpp"

#include <algorithm>
#include <cmath>

namespace spin::detail {

Doubts::Verdict Doubts::settle(double steps, std::span<const double> scales, const Method& method) {
  Verdict verdict;
  for (const Doubt& doubt : open_) {
    if (doubt.due > steps) continue;
    const double left = doubt.error * std::pow(doubt.retention, steps - doubt.made);
    const double error = std::min(left / std::max(doubt.scale, scales[doubt.unknown]), 1.0);
    if (error > verdict.step_error) verdict = {error, doubt.t, verdict.total};

    const double kept = std::pow(doubt.memory, doubt.count);
    const double copies = doubt.memory < 1 - 1e-9 ? (1 - kept) / (1 - doubt.memory) : doubt.count;
    double& total = totals_[doubt.unknown];
    total = kept * total + copies * method.likely_error(error);
    verdict.total = std::max(verdict.total, total);
    if (verdict.step_error == 0) verdict.t = doubt.t;
  }
  std::erase_if(open_, [&](const Doubt& doubt) { return doubt.due <= steps; });
  return verdict;
}

Doubts::Verdict Doubts::preview(double steps, double latest, std::span<const double> scales,
                                const Method& method) const {
  Doubts all = *this;
  for (Doubt& doubt : all.open_) {
    doubt.due = steps;
    if (doubt.made != latest || doubt.scale == 0) continue;
    doubt.made = steps;
    doubt.error *= std::max(1.0, scales[doubt.unknown] / doubt.scale);
  }
  return all.settle(steps, scales, method);
}

void Doubts::rescale(size_t unknown, double factor) {
  for (Doubt& doubt : open_) {
    if (doubt.unknown != unknown) continue;
    doubt.error *= factor;
    doubt.scale *= factor;
  }
}

bool Doubts::any_due(double steps) const {
  return std::any_of(open_.begin(), open_.end(),
                     [&](const Doubt& doubt) { return doubt.due <= steps; });
}

}  // namespace spin::detail
