#include "steady/scales.hpp"

#include <algorithm>
#include <cmath>

#include "steady/states.hpp"

namespace spin::detail {
namespace {

// Without the fine modes, where a derivative has much rounding.
std::vector<double> coarse_response(Member& member, const Modes& x) {
  Dynamics& dynamics = member.dynamics;
  const Layout& layout = dynamics.layout();
  Modes response = dynamics.make_state();
  member.jacobian.apply(x, [&](Task task, double* jx) {
    for (size_t part = 0; part < x.parts(); ++part)
      truncate(layout, task.panel, {std::min<size_t>(8, layout.m / 2), 7},
               jx + part * layout.panel_size);
    std::copy_n(jx, dynamics.size(), response.panel(task.panel));
  });
  return largest_of(dynamics, response);
}

struct OnMeans {
  std::vector<double> effects, drifts;  // relative
};

// What a uniform state's means do, and do when one changes by a tenth. Unlike a derivative, that
// does not vanish at a fold.
OnMeans effects_on_means(const Iterate& at) {
  Dynamics& dynamics = at.dynamics();
  const size_t count = dynamics.problem().unknowns, parts = dynamics.parts();
  const std::vector<double> means = means_of(dynamics, at.x.modes),
                            sizes = largest_of(dynamics, at.x.modes);
  const auto rates_at = [&](size_t unknown, double change) {
    Modes uniform = dynamics.make_state();
    for (size_t part = 0; part < means.size() && dynamics.layout().my_panels.contains(0); ++part)
      *uniform.panel(0, part) = means[part] + (part == unknown * parts ? change : 0);
    return means_of(dynamics, at.member->evaluate(uniform));
  };
  OnMeans found{std::vector<double>(count * count), std::vector<double>(count)};
  try {
    const std::vector<double> base = rates_at(0, 0);
    for (size_t j = 0; j < count; ++j) {
      if (dynamics.problem().is_of_vector(j)) continue;
      const double size = sizes[j] > 0 ? sizes[j] : 1;
      const std::vector<double> moved = rates_at(j, 0.1 * size);
      for (size_t part = 0; part < means.size(); ++part) {
        const size_t i = part / parts;
        found.effects[i * count + j] += 10 * std::abs(moved[part] - base[part]) / size;
        if (i == j) found.drifts[i] += std::abs(base[part]) / size;
      }
    }
  } catch (const NotFinite&) {
    found.drifts.assign(count, HUGE_VAL);
  }
  return found;
}

// An unknown's own rate, and that of what comes back to it through each other one.
double rate_of(size_t i, std::span<const double> effects, size_t count) {
  double rate = effects[i * count + i];
  for (size_t j = 0; j < count; ++j) {
    const double loop = std::sqrt(effects[i * count + j]) * std::sqrt(effects[j * count + i]);
    if (j != i && loop > 0) rate += loop * (loop / std::max(effects[j * count + j], loop));
  }
  return rate;
}

}  // namespace

Scales::Scales(const Iterate& at)
    : count_(at.dynamics().problem().unknowns), first_(count_), effects_(count_ * count_) {
  Dynamics& dynamics = at.dynamics();
  const Modes probe = random_state(dynamics, 2, 1);
  const std::vector<double> given = largest_of(dynamics, probe);
  for (const Side& side : dynamics.problem().sides) {
    const size_t j = side.first, width = side.is_vector ? 2 : 1;
    std::fill_n(&first_[j], width, j);
    if (given[j] == 0) continue;
    std::vector<double> weights(count_);
    std::fill_n(&weights[j], width, 1 / given[j]);
    const std::vector<double> sizes = coarse_response(*at.member, scaled(dynamics, weights, probe));
    for (size_t i = 0; i < count_; ++i) effects_[i * count_ + j] = sizes[i];
  }

  for (const size_t own : first_) smooth_rates_.push_back(rate_of(own, effects_, count_));
  const double fastest = *std::max_element(smooth_rates_.begin(), smooth_rates_.end());
  const auto [on_means, drifts] = effects_on_means(at);
  for (size_t i = 0; i < count_; ++i) {
    double& rate = smooth_rates_[i];
    if (!(rate > 1e-14 * fastest)) rate = fastest > 0 ? fastest : 1;
    const double of_mean =
        dynamics.problem().is_of_vector(i) ? 0 : drifts[i] + rate_of(i, on_means, count_);
    rates_.push_back(of_mean > 1e-14 * rate ? std::min(rate, 100 * of_mean) : rate);
    is_idle_.push_back(!dynamics.problem().is_of_vector(i) && i < dynamics.problem().spatial &&
                       on_means[i * count_ + i] <= 1e-14 * rate);
  }
}

std::vector<double> Scales::units(std::vector<double> sizes) const {
  const auto drives = [&](size_t j) {  // the size at which j would matter to another
    double least = HUGE_VAL;
    for (size_t i = 0; i < count_; ++i) {
      if (first_[i] != j && sizes[i] > 0 && effect(i, j) > 0)
        least = std::min(least, sizes[i] * rates_[i] / effect(i, j));
    }
    return least;
  };
  for (size_t round = 0; round <= count_; ++round) {
    std::vector<double> raised = sizes;
    for (size_t i = 0; i < count_; ++i) {
      const size_t own = first_[i];
      const double telling = drives(own);
      if (std::isfinite(telling) && sizes[i] <= (round == 0 ? 1e-8 * telling : 0))
        raised[i] = 0.5 * telling;
      for (size_t j = 0; j < count_; ++j) {
        if (j != own) raised[i] = std::max(raised[i], 0.5 * effect(own, j) * sizes[j] / rates_[i]);
      }
    }
    const auto empty = std::find(raised.begin(), raised.end(), 0.0);
    if (raised == sizes && empty != raised.end()) *empty = 1;
    for (size_t i = 0; i < count_; ++i) sizes[i] = raised[first_[i]];
  }
  for (double& size : sizes) size = size > 0 ? std::max(size, 1e-280) : 1;
  return sizes;
}

}  // namespace spin::detail
