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

}  // namespace

Scales::Scales(Member& member)
    : count_(member.dynamics.problem().unknowns),
      first_(count_),
      effects_(count_ * count_),
      rates_(count_) {
  Dynamics& dynamics = member.dynamics;
  const Modes probe = random_state(dynamics, 2, 1);
  const std::vector<double> given = largest_of(dynamics, probe);
  for (const Side& side : dynamics.problem().sides) {
    const size_t j = side.first, width = side.is_vector ? 2 : 1;
    std::fill_n(&first_[j], width, j);
    if (given[j] == 0) continue;
    std::vector<double> weights(count_);
    std::fill_n(&weights[j], width, 1 / given[j]);
    const std::vector<double> sizes = coarse_response(member, scaled(dynamics, weights, probe));
    for (size_t i = 0; i < count_; ++i) effects_[i * count_ + j] = sizes[i];
  }

  // An unknown's own rate, and that of what comes back to it through each other one.
  for (size_t i = 0; i < count_; ++i) {
    const size_t own = first_[i];
    rates_[i] = effect(own, own);
    for (size_t j = 0; j < count_; ++j) {
      const double loop = std::sqrt(effect(own, j)) * std::sqrt(effect(j, own));
      if (j != own && loop > 0) rates_[i] += loop * (loop / std::max(effect(j, j), loop));
    }
  }
  const double fastest = *std::max_element(rates_.begin(), rates_.end());
  for (double& rate : rates_) {
    if (!(rate > 1e-14 * fastest)) rate = fastest > 0 ? fastest : 1;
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
