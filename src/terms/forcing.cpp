#include "terms/forcing.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <span>

namespace spin::detail {
namespace {

using std::size_t;
using Z = std::complex<double>;

// slope t + value
struct Affine {
  double slope, value;
};

std::optional<Affine> affine(const Problem::Data& problem, TermId id) {
  const Term& term = problem.terms[id];
  if (term.kind == TermKind::t) return Affine{1, 0};
  if (term.kind == TermKind::number && term.value.imag() == 0) return Affine{0, term.value.real()};
  if (term.kind != TermKind::call) return {};
  const auto a = affine(problem, term.operands.front());
  const auto b = a ? affine(problem, term.operands.back()) : a;
  if (!b) return {};
  if (term.name == "negate") return Affine{-a->slope, -a->value};
  if (term.name == "+") return Affine{a->slope + b->slope, a->value + b->value};
  if (term.name == "-") return Affine{a->slope - b->slope, a->value - b->value};
  if (term.name == "/" && b->slope == 0) return Affine{a->slope / b->value, a->value / b->value};
  if (term.name == "*" && (a->slope == 0 || b->slope == 0))
    return Affine{a->slope * b->value + a->value * b->slope, a->value * b->value};
  return {};
}

double size_of(Z z) { return std::abs(z.real()) + std::abs(z.imag()); }

// The polynomial through five equally spaced samples, in Newton's form.
struct Quartic {
  explicit Quartic(std::span<const Z> samples) {
    for (size_t i = 0; i < 5; ++i) differences[i] = samples[i * (samples.size() / 4)];
    for (size_t order = 1; order < 5; ++order) {
      for (size_t i = 4; i >= order; --i) differences[i] -= differences[i - 1];
    }
  }

  // For s from 0 to 4.
  Z operator()(double s) const {
    const Z* d = differences;
    return d[0] + s * (d[1] + (s - 1) / 2 * (d[2] + (s - 2) / 3 * (d[3] + (s - 3) / 4 * d[4])));
  }

  Z differences[5];
};

// How far the samples are from a quartic, and where they change fastest.
struct Misfit {
  Misfit(std::span<const Z> samples, const Quartic& quartic) {
    const auto intervals = static_cast<double>(samples.size() - 1);
    for (size_t i = 1; i < samples.size(); ++i) {
      const double defect = size_of(samples[i] - quartic(4 * static_cast<double>(i) / intervals));
      mean += defect / intervals;
      worst = std::max(worst, defect);
      largest = std::max(largest, size_of(samples[i]));
      if (const double change = size_of(samples[i] - samples[i - 1]); change > rise) {
        rise = change;
        steepest = i;
      }
    }
  }

  double mean = 0, worst = 0, largest = 0, rise = 0;
  size_t steepest = 1;
};

}  // namespace

std::vector<double> switching_times(const Problem::Data& problem) {
  std::vector<double> times;
  for (const Term& term : problem.terms) {
    if (!is_comparison(term)) continue;
    const auto a = affine(problem, term.operands[0]), b = affine(problem, term.operands[1]);
    if (!a || !b) continue;
    const double t = (b->value - a->value) / (a->slope - b->slope);
    if (std::isfinite(t)) times.push_back(t);
  }
  return times;
}

Forcing::Forcing(const Problem::Data& problem) : problem_(problem), values_(problem.terms.size()) {
  std::vector<bool> is_uniform(problem.terms.size());
  const auto add_factors = [&](const std::vector<TermId>& operands) {
    for (const TermId id : operands) {
      if (is_uniform[id] && problem.terms[id].kind == TermKind::call && problem.traits[id].has_t &&
          std::count(factors_.begin(), factors_.end(), id) == 0)
        factors_.push_back(id);
    }
  };
  for (const TermId id : problem.live) {
    const Term& term = problem.terms[id];
    values_[id] = term.value;
    is_uniform[id] = term.kind == TermKind::number || term.kind == TermKind::t ||
                     (term.kind == TermKind::call &&
                      std::all_of(term.operands.begin(), term.operands.end(),
                                  [&](TermId operand) -> bool { return is_uniform[operand]; }));
    if (!is_uniform[id]) add_factors(term.operands);
    if (is_uniform[id] && term.kind == TermKind::call) calls_.push_back(id);
  }
  add_factors(problem.roots);
  samples_.resize(factors_.size());
}

void Forcing::evaluate(double t) {
  for (const TermId id : calls_) {
    const Term& term = problem_.terms[id];
    operands_.clear();
    for (const TermId operand : term.operands)
      operands_.push_back(problem_.terms[operand].kind == TermKind::t ? t : values_[operand]);
    values_[id] = term.function(operands_.data());
  }
}

Forcing::View Forcing::look(double first, double last, double run) {
  View view{{}, std::vector<double>(factors_.size())};
  const double h = last - first;
  if (factors_.empty() || !(h > 0)) return view;
  const double intervals = 4 * std::max(2.0, std::ceil(5000 * h / std::max(run, h)));
  const auto time = [&](size_t i) {
    return std::min(first + h * (static_cast<double>(i) / intervals), last);
  };
  for (auto& samples : samples_) samples.clear();
  for (size_t i = 0; i <= static_cast<size_t>(intervals); ++i) {
    evaluate(time(i));
    for (size_t f = 0; f < factors_.size(); ++f) samples_[f].push_back(values_[factors_[f]]);
  }

  for (size_t f = 0; f < factors_.size(); ++f) {
    const Quartic quartic(samples_[f]);
    const Misfit misfit(samples_[f], quartic);
    if (!std::isfinite(misfit.mean)) continue;  // in a branch that is not taken
    const double rounding =
        16 * epsilon *
        (misfit.largest + misfit.rise * intervals / h * std::max(std::abs(first), std::abs(last)));
    const double fourth = size_of(quartic.differences[4]);
    view.fourth_differences[f] = fourth > rounding ? fourth : 0;
    // A smooth factor is far closer to the quartic than its fourth difference. A jump is not.
    if (misfit.worst > 0.05 * fourth + rounding) {
      view.surprises.push_back(
          {time(misfit.steepest - 1), time(misfit.steepest), h * misfit.mean / misfit.rise});
    }
  }
  return view;
}

}  // namespace spin::detail
