#include "linear/shifted_jacobian.hpp"

#include <algorithm>
#include <cmath>

#include "linear/survey.hpp"
#include "spectral/combine.hpp"

namespace spin::detail {
namespace {

using Entry = LocalSymbol::Entry;

// Whether N diffuses at the highest order of some equation. Gravity waves do not count.
bool leads(const Dynamics& dynamics, const LocalSymbol& symbol) {
  const size_t parts = dynamics.parts();
  const auto& entries = symbol.entries();
  return std::any_of(entries.begin(), entries.end(), [&](const Entry& a) {
    if (a.growth() < 0.2 || (a.low == 0 && a.high == 0)) return false;
    if (dynamics.problem().has_vectors() && a.row / parts != a.column / parts) return false;
    return std::none_of(entries.begin(), entries.end(), [&](const Entry& b) {
      return b.row == a.row && b.column / parts == a.row / parts && b.linear != 0 &&
             b.growth() > a.growth() + 0.01;
    });
  });
}

// A zero mode of an undamped wave lies in the range of J. If it were an eigenvector of M too, GMRES
// would break down. So in M such waves are those of a λ that is larger by 2.
LocalSymbol with_waves_raised(const LocalSymbol& symbol) {
  LocalSymbol result = symbol;
  const auto& entries = symbol.entries();
  for (const Entry& a : entries) {
    const auto damps = [&](const Entry& b) {
      return b.row == a.row && b.column == a.row && b.growth() > 0;
    };
    if (a.power == 1 && a.g == nullptr && std::none_of(entries.begin(), entries.end(), damps))
      result.add_constant(a.row, a.column, -(2 * a.linear + a.low + a.high));
  }
  return result;
}

// Its unknowns are the real parts of the state.
Problem::Data mean_problem(const Dynamics& dynamics, const LocalSymbol& symbol) {
  Problem::Data mean{.is_complex = false,
                     .unknowns = symbol.size(),
                     .spatial = symbol.size(),
                     .functions = dynamics.problem().functions};
  const Survey survey(dynamics, symbol);
  for (size_t e = 0; e < survey.means().size(); ++e) {
    const Entry& entry = symbol.entries()[e];
    if (std::abs(survey.means()[e]) <= 1e-10 * entry.most()) continue;
    mean.linear.push_back(
        {entry.row, entry.column, entry.power, survey.means()[e], entry.factors, entry.g});
  }
  return mean;
}

}  // namespace

ShiftedJacobian::ShiftedJacobian(Dynamics& dynamics, Jacobian& jacobian,
                                 std::span<const double> rates, double shift, double margin)
    : dynamics_(dynamics), jacobian_(jacobian), shift_(shift) {
  for (const double rate : rates) weights_.push_back(1 / (rate + std::abs(shift)));
  const size_t size = jacobian.symbol().size();
  if (size == 0) return;

  // In these units, scale (σ - s) + extra.
  const LocalSymbol given = shift == 0 ? with_waves_raised(jacobian.symbol()) : jacobian.symbol();
  const auto rescaled = [&](double scale, double extra) {
    LocalSymbol result = given;
    for (size_t part = 0; part < size; ++part) {
      const double weight = scale * weights_[part / dynamics.parts()];
      result.scale_row(part, weight);
      result.add_constant(part, part, extra - shift * weight);
    }
    return result;
  };
  const LocalSymbol symbol = rescaled(1, 0);
  const Survey survey(dynamics, symbol);
  const double top = 2 * std::sqrt(symbol.finest());
  const double slowest = survey.slowest();
  margin = std::max(margin * slowest, 1e-9);
  if (dynamics.problem().has_advection()) margin += 0.25;  // the symbol knows nothing of it

  const bool is_leading = leads(dynamics, symbol);
  if (is_leading || survey.variation() > 4 * slowest) {
    const double growth = survey.growth(0, top).value,
                 gap = std::max(std::abs(growth), margin);  // between the symbol and M's shift
    if (is_leading || survey.variation() > 20 * gap) {
      symbol_.emplace(rescaled(1 / gap, 1 - std::max(growth + gap, 0.0) / gap));
      for (size_t i = 0; i < dynamics.problem().spatial; ++i) weights_[i] /= gap;
      ladder_.emplace(dynamics, *symbol_).prepare_ladder(1, Zeros::kept);
      return;
    }
  }
  const double lift = std::max(survey.growth_about_mean(top) + margin, 0.0);
  resolvent_.emplace(dynamics.transform(), mean_problem(dynamics, rescaled(1, 1 - lift)), 1, 1,
                     true);
  scratch_ = Scratch(dynamics.transform().threads(), resolvent_->scratch_size());
}

void ShiftedJacobian::apply(const Modes& x, Modes& r) {
  jacobian_.apply(x, [&](Task task, double* jx) {
    combine(dynamics_.size(), {jx, x.panel(task.panel)},
            {{r.panel(task.panel), nullptr, -1, shift_}});
  });
}

// The mean of a curl or a divergence is no unknown, so its equation is that it vanishes.
void ShiftedJacobian::precondition(Modes& r, const Modes* x, Modes& out) {
  const Layout& layout = dynamics_.layout();
  const Problem::Data& problem = dynamics_.problem();
  dynamics_.transform().for_panels([&](Task task) {
    double *given = r.panel(task.panel), *result = out.panel(task.panel);
    for (size_t i = 0; i < weights_.size(); ++i) {
      const auto [first, count] = dynamics_.extent(i);
      combine(count, {given + first}, {{given + first, nullptr, weights_[i]}});
      if (task.panel == 0 && problem.is_of_vector(i))
        set_mean(layout, given + first, x != nullptr ? mean_of(layout, x->panel(0) + first) : 0);
    }
    if (ladder_) return ladder_->take(task, given, out);
    if (resolvent_) resolvent_->apply(task.panel, given, result, scratch_[task.thread]);
    dynamics_.copy_globals(given, result);
  });
  if (ladder_) ladder_->finish(x, out, [](Task, double*) {});
}

}  // namespace spin::detail
