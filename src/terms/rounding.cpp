// A running error analysis: at each probe, every term gets a value and a bound on its error.
#include "terms/rounding.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace spin::detail {
namespace {

using Z = std::complex<double>;
using Errors = std::array<double, Probes::count>;

double finite_size(Z z) {
  const double size = std::abs(z.real()) + std::abs(z.imag());
  return std::isfinite(size) ? size : 0;  // as in a branch that is not taken
}

// What an error in operand k does to the result. A jump spoils only one of the two differences.
// They go downwards, so that no callable sees a time past the end.
double effect(const PointFunction& f, std::vector<Z>& operands, size_t k, double error) {
  const Z given = operands[k];
  Z results[3];
  for (size_t i = 0; i < 3; ++i) {
    operands[k] = given - static_cast<double>(i + 1) * error;
    results[i] = f(operands.data());
  }
  operands[k] = given;
  return std::min(finite_size(results[0] - results[1]), finite_size(results[1] - results[2]));
}

// A probe may lie on a singular point of a function, so the largest two are left out.
double typical(Errors errors) {
  std::sort(errors.begin(), errors.end());
  return errors[Probes::count - 3];
}

class Analysis {
 public:
  Analysis(const Dynamics& dynamics, std::span<const Size> sizes)
      : terms_(dynamics.computation().terms),
        values_(dynamics.probes().values),
        errors_(terms_.size()) {
    const Layout& layout = dynamics.layout();
    layout.ranks->reduce({reinterpret_cast<double*>(values_.data()), 2 * values_.size()},
                         Ranks::Reduce::sum);
    const double degree = static_cast<double>(std::max(layout.n, layout.m)) / 2;
    for (const TermId id : dynamics.computation().live) {
      const Term& term = terms_[id];
      if (id < dynamics.problem().unknowns) {
        errors_[id].fill(2 * epsilon * sizes[id].norm() / norm_of_one);  // transforms spread it
      } else if (term.is_call()) {
        for (size_t i = 0; i < Probes::count; ++i) call(id, i);
      } else if (term.comes_from_modes() || term.kind == TermKind::average) {
        double error = 0;
        const auto* weights = std::get_if<Term::Weights>(&term.detail);
        for (size_t k = 0; k < term.operands.size(); ++k)
          error += (weights != nullptr ? std::abs((*weights)[k]) : 1) * error_of(term.operands[k]);
        if (term.kind == TermKind::degree_product)
          error *= dynamics.problem().table_of(id).largest();
        errors_[id].fill(amplification(term, degree) * error);
      } else {
        leaf(id, dynamics.probes().t);
        if (term.kind == TermKind::data) add_rounding_of_time(id, dynamics);
      }
    }
  }

  [[nodiscard]] double error_of(TermId id) const { return typical(errors_[id]); }

 private:
  static double amplification(const Term& term, double degree) {
    return term.is_staged() ? 2 : std::pow(degree, std::max(term.operation().order, -1));
  }

  Z& value(TermId id, size_t point) { return values_[id * Probes::count + point]; }

  // A number is the same in every stage, so its rounding is no noise.
  void leaf(TermId id, double t) {
    const Term& term = terms_[id];
    for (size_t i = 0; i < Probes::count; ++i) {
      if (term.kind == TermKind::number) value(id, i) = term.get<Term::Number>().value;
      if (term.kind == TermKind::time) value(id, i) = t;
      errors_[id][i] = term.kind == TermKind::number ? 0 : epsilon * finite_size(value(id, i));
    }
  }

  // Data is read at the rounded time, as a function of t is.
  void add_rounding_of_time(TermId id, const Dynamics& dynamics) {
    const auto& data = terms_[id].get<Term::Data>();
    const Series::Blend& rate = data.series->blend(true);
    const Layout& layout = dynamics.layout();
    const Probes& probes = dynamics.probes();
    Errors rates{};
    for (size_t i = 0; i < Probes::count; ++i) {
      if (!layout.my_rows.contains(probes.rows[i])) continue;
      const size_t point = (probes.rows[i] - layout.my_rows.first) * layout.n + probes.columns[i];
      rates[i] = finite_size(data.is_number ? rate.number(data.place) : rate.at(data.place, point));
    }
    layout.ranks->reduce(rates, Ranks::Reduce::sum);
    for (size_t i = 0; i < Probes::count; ++i)
      errors_[id][i] += epsilon * std::abs(probes.t) * rates[i];
  }

  void call(TermId id, size_t point) {
    const Term& term = terms_[id];
    operands_.clear();
    for (const TermId operand : term.operands) operands_.push_back(value(operand, point));
    double& error = errors_[id][point];
    try {
      value(id, point) = term.get<PointFunction>()(operands_.data());
      error = epsilon * finite_size(value(id, point));
      for (size_t k = 0; k < operands_.size(); ++k) {
        const double given = errors_[term.operands[k]][point];
        if (given > 0) error += effect(term.get<PointFunction>(), operands_, k, given);
      }
    } catch (...) {
      // A callable may refuse an argument that the run itself never gives it.
    }
  }

  const std::vector<Term>& terms_;
  std::vector<Z> values_, operands_;
  std::vector<Errors> errors_;
};

}  // namespace

std::vector<double> rounding_of_terms(const Dynamics& dynamics, std::span<const Size> sizes) {
  const Analysis analysis(dynamics, sizes);
  std::vector<double> errors;
  for (const TermId root : dynamics.computation().roots)
    errors.push_back(norm_of_one * analysis.error_of(root));
  return errors;
}

}  // namespace spin::detail
