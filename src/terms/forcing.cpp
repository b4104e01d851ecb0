#include "terms/forcing.hpp"

#include "dsl/series.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <span>

namespace spin::detail {
namespace {

using std::size_t;
using Z = std::complex<double>;

// The factors are sampled at 20,000 points over the run, and at least nine in each step. A quarter
// of the intervals lies between two of the quartic's nodes.
constexpr double quarters_in_run = 5000, least_quarter = 2;

// A smooth factor is far closer to the quartic than this share of its fourth difference. A jump or
// a kink is not.
constexpr double smooth_misfit = 0.05;

// The rounding of a factor, in units of that of its value and of t.
constexpr double roundings_in_factor = 16;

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

std::vector<double> switching_times(const Computation& problem) {
  std::vector<double> times;
  for (const Term& term : problem.terms) {
    if (!term.is_comparison() || problem.traits[term.operands[0]].has_unknown ||
        problem.traits[term.operands[1]].has_unknown)
      continue;
    const auto a = as_affine(problem, term.operands[0]), b = as_affine(problem, term.operands[1]);
    if (!a || !b) continue;
    const auto slope = [](const Affine& f) {
      return f.weights.empty() ? 0 : f.weights.begin()->second;
    };
    const double t = (b->constant - a->constant) / (slope(*a) - slope(*b));
    if (std::isfinite(t)) times.push_back(t);
  }
  return times;
}

Forcing::Forcing(const Computation& problem) : problem_(&problem), values_(problem.terms.size()) {
  std::vector<bool> is_uniform(problem.terms.size());
  const auto add_factors = [&](const std::vector<TermId>& operands) {
    for (const TermId id : operands) {
      if (is_uniform[id] && problem.terms[id].is_call() && problem.traits[id].has_t &&
          std::count(factors_.begin(), factors_.end(), id) == 0)
        factors_.push_back(id);
    }
  };
  for (const TermId id : problem.live) {
    const Term& term = problem.terms[id];
    values_[id] = problem.value(id).value_or(0);
    const bool is_data = term.kind == TermKind::data && problem.traits[id].is_uniform;
    if (is_data) data_.push_back(id);
    is_uniform[id] = is_data || term.kind == TermKind::number || term.kind == TermKind::time ||
                     (term.is_call() &&
                      std::all_of(term.operands.begin(), term.operands.end(),
                                  [&](TermId operand) -> bool { return is_uniform[operand]; }));
    if (!is_uniform[id]) add_factors(term.operands);
    if (is_uniform[id] && term.is_call()) calls_.push_back(id);
  }
  add_factors(problem.roots);
  samples_.resize(factors_.size());
}

void Forcing::evaluate(double t) {
  for (const TermId id : data_) {
    const auto& data = problem_->terms[id].get<Term::Data>();
    data.series->move_to(t);
    values_[id] = data.series->blend(false).number(data.place);
  }
  for (const TermId id : calls_) {
    const Term& term = problem_->terms[id];
    operands_.clear();
    for (const TermId operand : term.operands)
      operands_.push_back(problem_->terms[operand].kind == TermKind::time ? t : values_[operand]);
    values_[id] = term.get<PointFunction>()(operands_.data());
  }
}

Forcing::View Forcing::look(double first, double last, double run) {
  View view{{}, std::vector<double>(factors_.size())};
  const double h = last - first;
  if (factors_.empty() || !(h > 0)) return view;
  const double intervals =
      4 * std::max(least_quarter, std::ceil(quarters_in_run * h / std::max(run, h)));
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
        roundings_in_factor * epsilon *
        (misfit.largest + misfit.rise * intervals / h * std::max(std::abs(first), std::abs(last)));
    const double fourth = size_of(quartic.differences[4]);
    view.fourth_differences[f] = fourth > rounding ? fourth : 0;
    if (misfit.worst > smooth_misfit * fourth + rounding) {
      view.surprises.push_back(
          {time(misfit.steepest - 1), time(misfit.steepest), h * misfit.mean / misfit.rise});
    }
  }
  return view;
}

}  // namespace spin::detail
