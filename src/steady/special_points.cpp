#include "steady/special_points.hpp"

#include <algorithm>
#include <cmath>

#include "steady/states.hpp"

namespace spin::detail {
namespace {

struct Bracket {
  SharedNode left, right;
};

class Step {
 public:
  Step(Path& path, const SharedNode& first, const SharedNode& last)
      : path_(path),
        first_(first),
        last_(last),
        space_(first->at.dynamics()),
        zeros_(std::min(first->zero_modes(), last->zero_modes())),
        count_(static_cast<size_t>(std::max({first->unstable, last->unstable, 0})) + zeros_) {}

  std::vector<SharedNode> find() {
    const bool turns = first_->tangent.tail[0] * last_->tangent.tail[0] < 0;
    around({first_, last_}, turns ? find_fold() : nullptr);
    return std::move(found_);
  }

 private:
  // Gives a trial its value, which is NaN if it has none; and says whether that is as good as zero.
  using Test = FunctionRef<std::pair<double, bool>(Node&)>;

  void add_cubic(double weight, double s, KrylovVector& out);
  SharedNode between(const Bracket& bracket, double share);
  SharedNode find_root(Bracket& bracket, std::array<double, 2> values, bool bisects, Test test);
  SharedNode find_fold();
  SharedNode find_crossing(Bracket bracket);
  void around(const Bracket& bracket, const SharedNode& middle);

  Path& path_;
  SharedNode first_, last_;
  Arnoldi space_;
  size_t zeros_, count_;  // of the modes that symmetries make neutral, and of all that matter
  std::vector<SharedNode> found_;
};

// Hermite's, through the ends of the step.
void Step::add_cubic(double weight, double s, KrylovVector& out) {
  const double h = last_->s, b = s / h, a = 1 - b;
  space_.add(weight * a * a * (1 + 2 * b), first_->at.x, 1, out);
  space_.add(weight * b * b * (1 + 2 * a), last_->at.x, 1, out);
  space_.add(weight * h * a * a * b, first_->tangent, 1, out);
  space_.add(-weight * h * a * b * b, last_->tangent, 1, out);
}

// The prediction's error falls with the bracket, so it stays clear of a branch that crosses there.
SharedNode Step::between(const Bracket& bracket, double share) {
  const double s = std::lerp(bracket.left->s, bracket.right->s, share);
  KrylovVector predicted{first_->at.dynamics().make_state()};
  add_cubic(1, s, predicted);
  for (const auto& [end, weight] : {std::pair(bracket.left, 1 - share), {bracket.right, share}}) {
    space_.add(weight, end->at.x, 1, predicted);
    add_cubic(-weight, end->s, predicted);
  }
  SharedNode node = path_.correct(predicted, &first_->tangent);
  if (node) node->s = s;
  return node;
}

// By Anderson and Björck's rule of false position. Returns the latest trial, if any.
SharedNode Step::find_root(Bracket& bracket, std::array<double, 2> values, bool bisects,
                           Test test) {
  SharedNode latest;
  for (size_t trial = 0, side = 2; trial < 40; ++trial) {
    const double share = bisects ? 0.5 : values[0] / (values[0] - values[1]);
    const SharedNode node = between(bracket, std::clamp(share, 1e-6, 1 - 1e-6));
    const auto [value, is_zero] = node ? test(*node) : std::pair(std::nan(""), false);
    if (std::isnan(value)) break;
    latest = node;
    const size_t same = (value > 0) == (values[0] > 0) ? 0 : 1;
    const double fall = 1 - value / values[same];
    if (std::exchange(side, same) == same) values[1 - same] *= fall > 0 ? fall : 0.5;
    values[same] = value;
    (same == 0 ? bracket.left : bracket.right) = node;
    if (is_zero || bracket.right->s - bracket.left->s < 1e-6 * last_->s) return latest;
  }
  const double low = path_.family.parameter(bracket.left->at.place()),
               high = path_.family.parameter(bracket.right->at.place());
  if (!latest || bracket.right->s - bracket.left->s > 1e-3 * last_->s) {
    path_.family.warn("locating", "a fold or a bifurcation between the parameters ", low, " and ",
                      high, " could not be located more closely; try a smaller max_step");
  }
  return latest;
}

// Where a branch turns as it meets another, no rate changes sign, and the other goes on through.
SharedNode Step::find_fold() {
  Bracket bracket{first_, last_};
  const std::array slopes{first_->tangent.tail[0], last_->tangent.tail[0]};
  SharedNode fold = find_root(bracket, slopes, false, [&](Node& node) {
    if (!path_.find_tangent(node, first_->tangent, 3)) return std::pair(std::nan(""), false);
    const double slope = node.tangent.tail[0];
    return std::pair(slope, std::abs(slope) < 1e-5 * std::abs(slopes[0] - slopes[1]));
  });
  if (!fold) {
    last_->is_fold = true;
    return nullptr;
  }
  fold->is_fold = true;
  path_.judge(*fold, count_ + 1);
  const std::vector<Rate> rates = fold->rates_but(zeros_);
  if (std::min({first_->unstable, last_->unstable, fold->unstable}) < 0 || rates.empty())
    return fold;
  double nearest = HUGE_VAL;
  for (const Rate& rate : rates) nearest = std::min(nearest, std::abs(rate.value));
  fold->unstable = fold->most = 0;
  for (const Rate& rate : rates) {
    const bool is_neutral = std::abs(rate.value) <= std::max(3 * nearest, rate.margin);
    fold->unstable += !is_neutral && rate.value.real() > rate.margin ? 1 : 0;
    fold->most += is_neutral || rate.value.real() > rate.margin ? 1 : 0;
  }
  const auto beside = [&](const Node& end) {
    return std::clamp(end.unstable, fold->unstable, fold->most);
  };
  const int change = std::abs(beside(*first_) - beside(*last_));
  fold->is_fold =
      change > 0 || !path_.find_tangent(*fold, {fold->at.dynamics().make_state(), {1}}, 30);
  fold->is_bifurcation = change > 1 || !fold->is_fold;
  return fold;
}

// Of the fastest mode that grows at one end only. If it is neutral at the other, as it is without
// damping, only the count can guide the search.
SharedNode Step::find_crossing(Bracket bracket) {
  const bool rises = bracket.left->most < bracket.right->unstable;
  const int index = (rises ? bracket.left : bracket.right)->most;
  const auto rate_at = [&](const Node& node) {
    const std::vector<Rate> rates = node.rates_but(zeros_);
    return rates.empty() ? Rate{0, 0}
                         : rates[std::min(static_cast<size_t>(index), rates.size() - 1)];
  };
  const Rate growing = rate_at(*(rises ? bracket.right : bracket.left)),
             other = rate_at(*(rises ? bracket.left : bracket.right));
  const bool bisects = other.value.real() >= -other.margin;
  if (bisects && growing.value.real() < 100 * growing.margin) {
    path_.family.warn(
        "slow", "near the parameter ", path_.family.parameter(bracket.left->at.place()),
        " a mode has a rate of size ", rounded(std::abs(growing.value.real()), 1),
        ", which can barely be told from zero, so the count of unstable modes is unsure");
    return nullptr;
  }
  std::array values{bisects ? -1 : other.value.real(), growing.value.real()};
  if (!rises) std::swap(values[0], values[1]);
  SharedNode node = find_root(bracket, values, bisects, [&](Node& trial) {
    path_.judge(trial, count_);
    if (trial.unstable < 0) return std::pair(std::nan(""), false);
    if (bisects) return std::pair(trial.unstable > index ? 1.0 : -1.0, false);
    const Rate rate = rate_at(trial);
    return std::pair(rate.value.real(), std::abs(rate.value.real()) <= 0.05 * rate.margin);
  });
  if (!node) {
    bracket.right->is_bifurcation = true;
    return nullptr;
  }

  const double band = 1e-4 * std::max(growing.value.real(), -other.value.real());
  int unstable = 0, most = 0;
  for (const Rate& rate : node->rates_but(zeros_)) {
    unstable += rate.value.real() > std::max(band, 3 * rate.margin) ? 1 : 0;
    most += rate.value.real() > -std::max(band, 3 * rate.margin) ? 1 : 0;
  }
  if (bisects) {  // the copies of a multiple rate leave their margins one by one
    const Node& beyond = *(rises ? bracket.right : bracket.left);
    most = static_cast<int>(std::ranges::count_if(beyond.rates_but(zeros_), [&](const Rate& rate) {
      return rate.value.real() > 0.3 * rate_at(beyond).value.real();
    }));
  }
  node->unstable = std::min(unstable, index);
  node->most = std::max(most, index + 1);
  node->is_bifurcation = true;
  return node;
}

// Adds the special points between two nodes, of which `middle` is one if it is known.
void Step::around(const Bracket& bracket, const SharedNode& middle) {
  if (middle) {
    around({bracket.left, middle}, nullptr);
    found_.push_back(middle);
    return around({middle, bracket.right}, nullptr);
  }
  const Node &left = *bracket.left, &right = *bracket.right;
  if (left.unstable < 0 || right.unstable < 0 ||
      (left.most >= right.unstable && right.most >= left.unstable))
    return;
  if (found_.size() > count_) return;  // only noise could give more
  if (const SharedNode crossing = find_crossing(bracket)) around(bracket, crossing);
}

}  // namespace

std::vector<SharedNode> special_points(Path& path, const SharedNode& first,
                                       const SharedNode& last) {
  return Step(path, first, last).find();
}

}  // namespace spin::detail
