#include "terms/uniforms.hpp"

#include "dsl/series.hpp"
#include "spectral/operators.hpp"

namespace spin::detail {

Uniforms::Uniforms(const Computation& problem, const Layout& layout)
    : problem_(problem), layout_(layout), values_(problem.terms.size()) {
  for (const TermId id : problem.live) {
    const Term& term = problem.terms[id];
    if (term.kind == TermKind::global ||
        (term.kind == TermKind::average && term.operands[0] < problem.spatial))
      of_state_.push_back(id);
    if (term.kind != TermKind::data) continue;
    const auto& data = term.get<Term::Data>();
    if (data.is_number) of_data_.push_back(id);
    if (std::count(series_.begin(), series_.end(), data.series) == 0)
      series_.push_back(data.series);
  }
}

void Uniforms::move_data_to(double t) {
  for (Series* series : series_) series->move_to(t);
  for (const TermId id : of_data_) {
    const auto& data = problem_.terms[id].get<Term::Data>();
    values_[id] = data.series->blend(data.is_rate).number(data.place);
  }
}

void Uniforms::read_state(const double* first_panel) {
  const double* numbers = first_panel + problem_.spatial * parts() * layout_.panel_size;
  for (const TermId id : of_state_) {
    const auto part = [&](size_t i) {
      if (id < problem_.unknowns)
        return numbers[((id - problem_.spatial) * parts() + i) * row_size];
      const size_t unknown = problem_.terms[id].operands[0];
      return mean_of(layout_, first_panel + (unknown * parts() + i) * layout_.panel_size);
    };
    values_[id] = {part(0), parts() == 2 ? part(1) : 0};
  }
}

void Uniforms::share_state() {
  for (const TermId id : of_state_) {
    if (!layout_.my_panels.contains(0)) values_[id] = 0;
    layout_.ranks->reduce({reinterpret_cast<double*>(&values_[id]), 2}, Ranks::Reduce::sum);
  }
}

std::complex<double> Uniforms::value(TermId id, double t) const {
  const Term& term = problem_.terms[id];
  if (term.kind == TermKind::time) return t;
  if (!term.is_call()) return problem_.value(id).value_or(values_[id]);
  std::vector<std::complex<double>> operands;
  for (const TermId operand : term.operands) operands.push_back(value(operand, t));
  return term.get<PointFunction>()(operands.data());
}

std::complex<double> Uniforms::finite_value(TermId id, double t) const {
  const std::complex<double> found = value(id, t);
  if (!(std::abs(found) < largest_value)) throw NotFinite{};
  return found;
}

void Uniforms::find_spreads(const std::vector<TermId>& terms, double t) {
  for (const TermId id : terms) {
    if (problem_.is(id, TermKind::spread))
      values_[id] = finite_value(problem_.terms[id].operands[0], t);
  }
}

void Uniforms::find_rates(double t, Probes& probes) {
  rates_.clear();
  for (size_t i = problem_.spatial; i < problem_.roots.size(); ++i)
    rates_.push_back(finite_value(problem_.roots[i], t));
  for (const TermId id : problem_.live) {
    if (problem_.is(id, TermKind::global) || problem_.is(id, TermKind::average) ||
        (problem_.is(id, TermKind::data) && problem_.traits[id].is_uniform))
      probes.record(id, layout_.ranks->rank() == 0 ? values_[id] : 0);
  }
}

void Uniforms::write_rates(size_t panel, double* n) const {
  std::fill_n(n, rates_.size() * parts() * row_size, 0.0);
  for (size_t i = 0; panel == 0 && i < rates_.size() * parts(); ++i)
    n[i * row_size] = i % parts() == 0 ? rates_[i / parts()].real() : rates_[i / parts()].imag();
}

}  // namespace spin::detail
