#include "dsl/graph.hpp"

#include <algorithm>
#include <boost/container_hash/hash.hpp>
#include <cmath>
#include <utility>

#include "dsl/mix.hpp"
#include "field/values.hpp"
#include "support/message.hpp"

namespace spin::detail {
namespace {

bool has_complex_detail(const Term& term) {
  if (const auto* number = std::get_if<Term::Number>(&term.detail))
    return number->value.imag() != 0 || number->is_below_cut;
  if (const auto* index = std::get_if<Term::Index>(&term.detail)) return index->is_complex;
  if (const auto* field = std::get_if<SharedValues>(&term.detail)) return (*field)->parts == 2;
  if (const auto* data = std::get_if<Term::Data>(&term.detail)) return data->is_complex;
  if (const auto* given = std::get_if<Term::Supplied>(&term.detail)) return given->type.is_complex;
  const auto* weights = std::get_if<Term::Weights>(&term.detail);
  return weights != nullptr && std::any_of(weights->begin(), weights->end(),
                                           [](const auto& weight) { return weight.imag() != 0; });
}

Traits traits_of(const Graph& graph, const Term& term) {
  const auto any = [&](bool Traits::* trait, bool value = true) {
    return std::any_of(term.operands.begin(), term.operands.end(),
                       [&](TermId id) { return graph.traits[id].*trait == value; });
  };
  const TermKind kind = term.kind;
  Traits traits{.has_unknown = kind == TermKind::unknown || kind == TermKind::global ||
                               any(&Traits::has_unknown),
                .has_t = kind == TermKind::time || kind == TermKind::data ||
                         (kind == TermKind::supplied && term.get<Term::Supplied>().is_in_time) ||
                         any(&Traits::has_t),
                .has_noise = kind == TermKind::noise || any(&Traits::has_noise),
                .has_data = kind == TermKind::data || any(&Traits::has_data)};
  if (term.is_call()) {
    traits.is_vector = any(&Traits::is_vector);
    traits.is_complex = term.get<PointFunction>().is_complex;
    traits.is_uniform = !any(&Traits::is_uniform, false);
    return traits;
  }
  using Gives = Signature::Gives;
  const Gives gives = signature_of(kind).gives;
  traits.is_vector = kind == TermKind::vector_unknown || kind == TermKind::vector_field ||
                     gives == Gives::vector ||
                     (gives == Gives::same && graph.traits[term.operands.back()].is_vector);
  traits.is_complex = has_complex_detail(term) || any(&Traits::is_complex);
  traits.is_uniform = kind == TermKind::number || kind == TermKind::time ||
                      gives == Gives::number || term.operation().site == Operation::Site::uniform;
  if (kind == TermKind::data) traits.is_uniform = term.get<Term::Data>().is_number;
  if (kind == TermKind::across || kind == TermKind::layer)
    traits.is_uniform = any(&Traits::is_uniform);
  if (kind == TermKind::supplied) {
    traits.is_vector = term.get<Term::Supplied>().type.kind == StateKind::vector;
    traits.is_uniform = term.get<Term::Supplied>().type.kind == StateKind::global;
  }
  return traits;
}

// Equal terms have equal hashes. It takes in enough of a term to tell the layers apart.
size_t hash_of(const Term& term) {
  size_t hash = static_cast<size_t>(term.kind);
  const auto add = [&](const auto& part) { boost::hash_combine(hash, part); };
  add(term.operands);
  if (const auto* number = std::get_if<Term::Number>(&term.detail)) add(number->value);
  if (const auto* index = std::get_if<Term::Index>(&term.detail)) add(index->index);
  if (const auto* data = std::get_if<Term::Data>(&term.detail)) add(data->place);
  if (const auto* field = std::get_if<SharedValues>(&term.detail)) add(field->get());
  if (const auto* function = std::get_if<PointFunction>(&term.detail)) add(function->identity);
  return hash;
}

}  // namespace

TermId Graph::add(Term term) {
  const size_t hash = hash_of(term);
  for (auto [known, end] = by_hash.equal_range(hash); known != end; ++known) {
    if (known->second < terms.size() && terms[known->second] == term) return known->second;
  }
  by_hash.emplace(hash, terms.size());
  traits.push_back(traits_of(*this, term));
  terms.push_back(std::move(term));
  return terms.size() - 1;
}

void require_finite_coefficient(std::complex<double> value) {
  if (std::isfinite(value.real()) && std::isfinite(value.imag())) return;
  fail("a coefficient of the equation is ", value.imag() == 0 ? exact(value) : "not finite",
       "; check its parameters, and that none divides by zero");
}

TermId Graph::number(std::complex<double> value) {
  require_finite_coefficient(value);
  return add({TermKind::number, {}, Term::Number{value, std::signbit(value.imag())}});
}

std::optional<std::complex<double>> Graph::value(TermId id) const {
  if (!is_number(id)) return {};
  return terms[id].get<Term::Number>().value;
}

void Graph::add_unknowns() {
  size_t place = 0;
  for (Side& side : sides) side.place = std::exchange(place, place + (side.is_vector ? 2 : 1));
  for (const bool globals : {false, true}) {
    spatial = unknowns;
    for (size_t i = 0; i < sides.size(); ++i) {
      if (sides[i].is_global != globals) continue;
      sides[i].unknown = sides[i].first = unknowns;
      for (size_t part = 0; part < (sides[i].is_vector ? 2U : 1U); ++part) {
        add({globals ? TermKind::global : TermKind::unknown,
             {},
             Term::Index{unknowns++, is_complex}});
        owners.push_back(i);
      }
    }
  }
  for (Side& side : sides) {
    if (side.is_vector)
      side.unknown = add({TermKind::vector_unknown, {side.first, side.first + 1}});
  }
}

void Graph::pool_layers(std::span<double> by_unknown) const {
  if (!has_layers()) return;
  std::vector<double> largest(2 * sides.size());
  const auto of_kind = [&](size_t i) -> double& {
    return largest[2 * side_of(i).group + i - side_of(i).first];
  };
  for (size_t i = 0; i < by_unknown.size(); ++i) of_kind(i) = std::max(by_unknown[i], of_kind(i));
  for (size_t i = 0; i < by_unknown.size(); ++i)
    by_unknown[i] = std::max(by_unknown[i], of_kind(i));
}

std::vector<std::pair<std::complex<double>, TermId>> as_combination(const Graph& graph, TermId id) {
  const Term& term = graph.terms[id];
  if (!term.is_call()) return {};
  if (term.kind == TermKind::mix) {
    std::vector<std::pair<std::complex<double>, TermId>> parts;
    for (const double weight : row_of(term).weights)
      parts.emplace_back(weight, term.operands[parts.size()]);
    return parts;
  }
  const TermId a = term.operands.front(), b = term.operands.back();
  const auto first = graph.value(a), last = graph.value(b);
  if (term.kind == TermKind::negate) return {{-1, a}};
  if (term.kind == TermKind::plus) return {{1, a}, {1, b}};
  if (term.kind == TermKind::minus) return {{1, a}, {-1, b}};
  if (term.kind == TermKind::times && last) return {{*last, a}};
  if (term.kind == TermKind::times && first) return {{*first, b}};
  if (term.kind == TermKind::over && last)
    return {{last->imag() == 0 ? 1 / last->real() : 1.0 / *last, a}};
  return {};
}

std::optional<Affine> as_affine(const Graph& graph, TermId id) {
  if (id < graph.unknowns || graph.is(id, TermKind::time)) return Affine{{{id, 1}}};
  if (const auto value = graph.value(id); value && value->imag() == 0)
    return Affine{{}, value->real()};
  std::optional<Affine> sum;
  for (const auto& [weight, operand] : as_combination(graph, id)) {
    const std::optional<Affine> part = as_affine(graph, operand);
    if (!part || weight.imag() != 0) return {};
    if (!sum) sum.emplace();
    sum->constant += weight.real() * part->constant;
    for (const auto& [variable, inner] : part->weights)
      sum->weights[variable] += weight.real() * inner;
  }
  return sum;
}

bool is_of_gradients(const Graph& graph, TermId vector) {
  const Term& term = graph.terms[vector];
  if (!term.is_call() || term.kind == TermKind::where) return term.kind == TermKind::grad;
  return std::all_of(term.operands.begin(), term.operands.end(), [&](TermId id) {
    return !graph.traits[id].is_vector || is_of_gradients(graph, id);
  });
}

}  // namespace spin::detail
