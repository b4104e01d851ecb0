#include "steady/rightmost.hpp"

#include <algorithm>
#include <cmath>

#include "linear/survey.hpp"
#include "steady/states.hpp"

namespace spin::detail {
namespace {

// An equation without damping has neutral modes without end.
constexpr size_t most_neutral = 16;

}  // namespace

Rightmost::Rightmost(Member& member, const Scales& scales, std::vector<double> units,
                     const Demand& demand)
    : member_(member),
      scales_(scales),
      demand_(demand),
      krylov_(member.dynamics, units),
      gmres_(member.dynamics),
      r_(member.dynamics.make_state()),
      b_{member.dynamics.make_state()},
      scale_(*std::min_element(scales.rates().begin(), scales.rates().end())) {
  gmres_.units() = std::move(units);
  const Survey survey(member.dynamics, member.jacobian.symbol());
  const double highest = std::sqrt(member.jacobian.symbol().finest());
  const bool has_advection = member.dynamics.problem().has_advection();
  const double growth = survey.growth(0, highest).value;
  aim_at(growth + std::max((has_advection ? 1 : 0.3) * scale_, 0.1 * growth));
  exhaust(Aim::converge);

  const std::optional<Z> next = next_;
  double least = next ? next->real() : top(), best_shift = shift_;
  for (const Z rate : found_) least = std::min(least, rate.real());
  const double fastest = *std::max_element(scales.rates().begin(), scales.rates().end());
  const double reach =
      std::max((has_advection ? 8 : 1) * fastest, survey.frequency(least + negligible(), highest));
  while (is_complete_ && std::isfinite(top()) && 4 * (shift_ - top()) < reach) {
    aim_at(top() + std::max(8 * (shift_ - top()), 1e-6 * reach));
    if (exhaust(Aim::look)) best_shift = shift_;
    next_ = next;
  }
  aim_at(best_shift);
}

double Rightmost::top() const {
  double most = next_ ? next_->real() : -HUGE_VAL;
  for (const Z rate : found_) most = std::max(most, rate.real());
  return most;
}

double Rightmost::negligible() const {
  return std::max(100 * demand_.tolerance, demand_.state_error) * scale_;
}

void Rightmost::aim_at(double shift) {
  if (shifted_ && shift == shift_) return;
  shifted_.emplace(member_.dynamics, member_.jacobian, scales_.rates(), shift_ = shift, 0);
}

// The filter takes out the eigenvectors of the discrete Laplacian that are no harmonics.
void Rightmost::apply(const KrylovVector& x, KrylovVector& out) {
  Dynamics& dynamics = member_.dynamics;
  dynamics.copy(x.modes, r_);
  shifted_->precondition(r_, nullptr, b_.modes);
  const auto rest = [&](const KrylovVector& v, KrylovVector& result) {
    shifted_->apply(v.modes, r_);
    shifted_->precondition(r_, &v.modes, result.modes);
    gmres_.space().add(-1, v, 1, result);
  };
  const double share = 0.01 * demand_.tolerance;
  if (gmres_.explore(rest, b_, share, most_iterations) > share) throw NoConvergence{};
  gmres_.best_within(HUGE_VAL, out);
  DegreeFilter& filter = dynamics.filter();
  dynamics.transform().for_panels([&](Task task) {
    for (size_t part = 0; part < out.modes.parts(); ++part) {
      double* panel = out.modes.panel(task.panel, part);
      const size_t unknown = part / dynamics.parts();
      filter.apply(task, panel);
      if (is_frozen(dynamics.problem(), unknown))
        std::fill_n(panel, dynamics.layout().panel_size, 0.0);
      if (task.panel == 0 && dynamics.problem().is_of_vector(unknown))
        set_mean(dynamics.layout(), panel, 0);
    }
  });
}

// Returns whether it found anything.
bool Rightmost::exhaust(Aim aim) {
  const size_t before = found_.size();
  for (size_t failures = 0;;) {
    try {
      const Result result = run(aim);
      if (result == Result::stuck) is_complete_ = false;
      if (result == Result::stuck || result == Result::nothing) break;
    } catch (const NotFinite&) {
      if (++failures > 12) throw;
      const double distance = std::isfinite(top())
                                  ? std::abs(shift_ - top())
                                  : scale_ * std::exp2(static_cast<double>(failures));
      failed_shift_ = shift_ + distance;
      aim_at(shift_ + 3 * distance);
    }
  }
  return found_.size() > before;
}

std::vector<Rightmost::Estimate> Rightmost::estimates(const RealSchur& ritz) const {
  std::vector<Estimate> all;
  for (const RealSchur::Block& block : ritz.blocks) {
    const double size = std::abs(block.value), residual = block.reach / size;
    const bool is_noise = !(residual < 0.3);
    all.push_back({all.size(), is_noise ? Z(-HUGE_VAL) : shift_ - 1.0 / block.value,
                   block.size == 2, is_noise ? 1 : residual,
                   is_noise ? HUGE_VAL : residual / size});
  }
  std::stable_sort(all.begin(), all.end(), [&](const Estimate& a, const Estimate& b) {
    return std::pair(rank_of(a.rate), std::abs(ritz.blocks[a.block].value)) >
           std::pair(rank_of(b.rate), std::abs(ritz.blocks[b.block].value));
  });
  return all;
}

bool Rightmost::is_wanted(Z rate, const std::vector<Z>& found) const {
  if (!std::isfinite(rate.real())) return false;
  const auto count = [&](const auto& is) {
    return static_cast<size_t>(std::count_if(found.begin(), found.end(), is));
  };
  const double tie = 30 * demand_.tolerance * std::abs(shift_ - rate), zero = negligible();
  if (count([&](Z other) { return rank_of(other) + tie >= rank_of(rate); }) < demand_.count)
    return true;
  if (count([&](Z other) { return other.real() > zero; }) >= demand_.most_unstable) return false;
  const bool has_room =
      count([&](Z other) { return std::abs(other.real()) <= zero; }) < most_neutral;
  return rate.real() > (has_room ? -zero : zero + tie);
}

// Locks what has converged and is wanted, and takes it out of `rest`. A full window is halved. What
// it keeps is the best both by rate and by the least that the rate could be.
bool Rightmost::lock(RealSchur ritz, std::vector<Estimate>& rest) {
  std::vector<Z> found = found_;
  std::vector<size_t> kept, totals{found.size()};
  for (const Estimate& each : rest) {
    if (each.residual > demand_.tolerance || !is_wanted(each.rate, found)) continue;
    kept.push_back(each.block);
    found.push_back(each.rate);
    if (each.is_pair) found.push_back(std::conj(each.rate));
    totals.push_back(found.size());
  }
  const size_t converged = kept.size();
  const bool is_full = krylov_.active() >= window;
  if (converged == 0 && !is_full) return false;

  std::vector<Estimate> surest = rest;
  std::stable_sort(surest.begin(), surest.end(), [](const Estimate& a, const Estimate& b) {
    return rank_of(a.rate) - 3 * a.error > rank_of(b.rate) - 3 * b.error;
  });
  size_t room = is_full ? window / 2 : window;
  for (size_t i = 0; i < 2 * rest.size() && room > 1; ++i) {
    const Estimate& each = (i % 2 == 0 ? surest : rest)[i / 2];
    if (std::count(kept.begin(), kept.end(), each.block) > 0) continue;
    kept.push_back(each.block);
    room -= each.is_pair ? 2 : 1;
  }
  const size_t locked = krylov_.restart(std::move(ritz), kept, converged, 10 * demand_.tolerance);
  found.resize(totals[locked]);
  found_ = std::move(found);
  kept.resize(locked);
  std::erase_if(rest, [&](const Estimate& each) {
    return std::count(kept.begin(), kept.end(), each.block) > 0;
  });
  return locked > 0;
}

// To as far from the top as the wanted rates are spread, if that is much nearer.
bool Rightmost::move_in(const std::vector<Estimate>& rest) {
  double highest = top(), spread = 0;
  size_t counted = 0;
  for (const Estimate& each : rest) {
    if (each.residual > 0.1) continue;
    highest = std::max(
        highest, each.rate.real() + std::min(each.error, 0.05 * std::abs(shift_ - each.rate)));
    spread = std::max(spread, std::abs(highest - each.rate));
    if (++counted >= 2 && found_.size() + counted > demand_.count) break;
  }
  const double distance = shift_ - highest, nearer = std::max(spread, distance / 16);
  if (counted == 0 || nearer > distance / 4 || nearer < 1e-7 * std::abs(shift_) ||
      highest + nearer < failed_shift_)
    return false;
  scale_ = std::min(scale_, 10 * nearer);
  aim_at(highest + nearer);
  return true;
}

Rightmost::Result Rightmost::run(Aim aim) {
  Dynamics& dynamics = member_.dynamics;
  const Modes start = random_state(dynamics, sure_degree(dynamics.layout()), ++runs_);
  if (!krylov_.begin({scaled(dynamics, basis().units, start)})) return Result::nothing;
  const auto resolvent = [&](const KrylovVector& x, KrylovVector& out) { apply(x, out); };
  Result result = Result::nothing;
  for (size_t idle = 0;;) {
    bool is_open = true;
    for (size_t i = 0; i < 6 && is_open && krylov_.active() < window; ++i, ++idle)
      is_open = krylov_.extend(resolvent);
    const bool is_full = krylov_.active() >= window;
    RealSchur ritz = krylov_.ritz();
    std::vector<Estimate> rest = estimates(ritz);
    if (lock(std::move(ritz), rest)) {
      result = Result::found;
      idle = 0;
    }

    const auto any_wanted = [&](double errors) {
      return std::any_of(rest.begin(), rest.end(), [&](const Estimate& each) {
        return std::isfinite(each.error) && is_wanted(each.rate + errors * each.error, found_);
      });
    };
    const auto leader =
        std::max_element(rest.begin(), rest.end(), [](const auto& a, const auto& b) {
          return rank_of(a.rate) - 3 * a.error < rank_of(b.rate) - 3 * b.error;
        });
    const bool has_leader = leader != rest.end() && std::isfinite(leader->error);
    next_ = has_leader ? std::optional(leader->rate) : std::nullopt;
    if (!is_open) return result;

    const bool is_settled =
        result == Result::found || (aim == Aim::look && idle >= window / 2) ||
        (has_leader &&
         (leader->residual < 1e-6 ||
          (idle >= window / 2 && !is_wanted(leader->rate + 30 * leader->error, found_))));
    // Undamped waves always leave some estimates that are to the right by less than their error.
    const bool is_tired = idle >= (result == Result::found ? window / 2 : 4 * window) &&
                          found_.size() >= demand_.count;
    if (is_settled && !any_wanted(is_tired ? -3 : 0)) return result;
    if (aim == Aim::converge && is_full && move_in(rest)) return Result::moved;
    if (idle >= 20 * window) return Result::stuck;
  }
}

KrylovSchur::Projection Rightmost::project() {
  return krylov_.project([&](const KrylovVector& x, KrylovVector& out) { apply(x, out); });
}

}  // namespace spin::detail
