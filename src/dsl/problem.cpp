// Entering terms.
#include <algorithm>
#include <cmath>
#include <spin/dsl/kinds.hpp>

#include "analysis/random_modes.hpp"
#include "dsl/problem_data.hpp"
#include "field/values.hpp"
#include "support/message.hpp"

namespace spin::detail {
namespace {

Traits traits_of(const Problem::Data& problem, const Term& term) {
  Traits traits{.is_uniform = term.kind == TermKind::call};
  for (const TermId id : term.operands) {
    const Traits& operand = problem.traits[id];
    traits = {traits.is_vector || operand.is_vector,     traits.is_complex || operand.is_complex,
              traits.has_unknown || operand.has_unknown, traits.has_t || operand.has_t,
              traits.has_noise || operand.has_noise,     traits.is_uniform && operand.is_uniform};
  }
  switch (term.kind) {
    case TermKind::unknown:
      return {.is_complex = problem.is_complex, .has_unknown = true};
    case TermKind::global:
      return {.is_complex = problem.is_complex, .has_unknown = true, .is_uniform = true};
    case TermKind::noise:
      return {.has_noise = true};
    case TermKind::average:
      traits.is_uniform = true;
      break;
    case TermKind::number:
      return {.is_complex = term.value.imag() != 0 || term.is_below_cut, .is_uniform = true};
    case TermKind::t:
      return {.has_t = true, .is_uniform = true};
    case TermKind::field:
      return {.is_complex = term.field->parts == 2};
    case TermKind::frozen:
      return {.is_complex = term.value.imag() != 0};
    case TermKind::vector_unknown:
    case TermKind::vector_field:
      traits.is_vector = true;
      break;
    case TermKind::calculus:
      traits.is_uniform = term.calculus == Calculus::mean || term.calculus == Calculus::integral;
      traits.is_complex = traits.is_complex || term.value.imag() != 0;
      traits.is_vector =
          calculus_kind(term.calculus, {{problem.traits[term.operands.back()].is_vector, false}})
              .is_vector;
      break;
    case TermKind::call:
      traits.is_complex = term.function.is_complex;
      break;
    default:
      for (const std::complex<double> weight : term.weights)
        traits.is_complex = traits.is_complex || weight.imag() != 0;
  }
  return traits;
}

void require_vector(const Problem::Data& problem, TermId id) {
  if (!problem.is_number(id) || problem.is_zero(id)) return;
  fail("the number ", exact(problem.terms[id].value),
       " is where a vector belongs; only 0 can stand for one, so write tangent(a, b, c) or another "
       "vector");
}

}  // namespace

TermId Problem::Data::add(Term term) {
  const auto found = std::find(terms.begin(), terms.end(), term);
  if (found != terms.end()) return static_cast<TermId>(found - terms.begin());
  traits.push_back(traits_of(*this, term));
  terms.push_back(std::move(term));
  return terms.size() - 1;
}

TermId Problem::Data::number(std::complex<double> value) {
  if (!std::isfinite(value.real()) || !std::isfinite(value.imag())) {
    fail("a coefficient of the equation is ", value.imag() == 0 ? exact(value) : "not finite",
         "; check its parameters, and that none divides by zero");
  }
  return add(
      {.kind = TermKind::number, .value = value, .is_below_cut = std::signbit(value.imag())});
}

Problem::Data Problem::Data::with_terms(size_t count) const {
  const auto end = static_cast<std::ptrdiff_t>(count);
  return {.is_complex = is_complex,
          .unknowns = unknowns,
          .spatial = spatial,
          .sides = sides,
          .terms = {terms.begin(), terms.begin() + end},
          .traits = {traits.begin(), traits.begin() + end},
          .functions = functions};
}

size_t Problem::Data::sample(TermId id) {
  const auto at =
      static_cast<size_t>(std::find(sampled.begin(), sampled.end(), id) - sampled.begin());
  if (at == sampled.size()) sampled.push_back(id);
  return at;
}

void Problem::Data::find_live_terms() {
  std::vector<bool> is_live(terms.size());
  for (const auto* list : {&roots, &shown, &sampled}) {
    for (const TermId id : *list) is_live[id] = true;
  }
  for (TermId id = is_live.size(); id-- > 0;) {
    if (!is_live[id]) continue;
    for (const TermId operand : terms[id].operands) is_live[operand] = true;
  }
  live.clear();
  for (TermId id = 0; id < is_live.size(); ++id) {
    if (is_live[id]) live.push_back(id);
  }
}

Problem::Problem(bool is_complex, std::initializer_list<UnknownName> unknowns)
    : data_(new Data{is_complex}) {
  Data& data = *data_;
  for (const auto& [id, given, kind] : unknowns) {
    const std::string name = given != nullptr     ? given
                             : id >= 0 && id <= 2 ? std::string(1, "uvw"[id])
                                                  : text("u", id);
    for (const Side& side : data.sides) {
      if (side.name == name)
        fail("two unknowns are named '", name, "'; give each a name of its own");
    }
    const size_t place =
        data.sides.empty() ? 0 : data.sides.back().place + (data.sides.back().is_vector ? 2 : 1);
    data.sides.push_back({name, 0, 0, place, kind == StateKind::vector, kind == StateKind::global});
  }
  for (const bool globals : {false, true}) {
    data.spatial = data.unknowns;
    for (Side& side : data.sides) {
      if (side.is_global != globals) continue;
      side.unknown = side.first = data.unknowns;
      for (size_t part = 0; part < (side.is_vector ? 2U : 1U); ++part, ++data.unknowns)
        data.add({.kind = globals ? TermKind::global : TermKind::unknown,
                  .name = side.name,
                  .value = static_cast<double>(part)});
    }
  }
  for (Side& side : data.sides) {
    if (side.is_vector)
      side.unknown = data.add({.kind = TermKind::vector_unknown,
                               .operands = {side.first, side.first + 1},
                               .name = side.name});
  }
}

Problem::Problem(Problem&& other) noexcept = default;
Problem::~Problem() = default;

TermId Problem::unknown(size_t position) const { return data_->sides[position].unknown; }
TermId Problem::number(std::complex<double> value) { return data_->number(value); }

TermId Problem::coordinate(Coordinate which) {
  return data_->add(
      {.kind = which == Coordinate::t ? TermKind::t : TermKind::coordinate, .coordinate = which});
}

TermId Problem::field(const SharedValues& values) {
  return data_->add({.kind = TermKind::field, .field = values});
}

TermId Problem::vector_field(const SharedValues& east, const SharedValues& north) {
  return data_->add({.kind = TermKind::vector_field, .operands = {field(east), field(north)}});
}

// A number's type can be complex when its value is not, so the type of the result is part of a
// call.
TermId Problem::call(const char* name, std::initializer_list<TermId> operands, const void* identity,
                     const PointFunction& function) {
  const TermId id = data_->add({.kind = TermKind::call,
                                .operands = operands,
                                .name = name,
                                .value = function.is_complex ? 1.0 : 0.0,
                                .identity = identity,
                                .function = function});
  if (data_->traits[id].is_vector && data_->terms[id].name == "where") {
    for (const size_t branch : {1U, 2U}) require_vector(*data_, operands.begin()[branch]);
  }
  return id;
}

TermId Problem::calculus(Calculus operation, std::initializer_list<TermId> operands) {
  return data_->add({.kind = TermKind::calculus, .operands = operands, .calculus = operation});
}

// Its `value` is the function's number, plus i if that is complex.
TermId Problem::by_degree(const DegreeFunction& function, TermId operand) {
  const auto index = static_cast<double>(data_->functions->add(function));
  return data_->add({.kind = TermKind::calculus,
                     .operands = {operand},
                     .value = {index, function.is_complex ? 1.0 : 0.0},
                     .calculus = Calculus::by_degree});
}

TermId Problem::noise(double wavelength, std::uint64_t seed) {
  return data_->add({.kind = TermKind::noise, .value = wavelength, .seed = seed});
}

void Problem::Data::tabulate(const Grid& grid) {
  for (const Term& term : terms) {
    if (term.kind == TermKind::noise) checked_degree(grid, term.value.real(), "noise");
  }
  functions->tabulate(layout_of(grid));
  for (LinearTerm& term : linear)
    term.g = term.factors.empty() ? nullptr : &functions->table(term.factors);
}

void Problem::set_equations(std::initializer_list<TermId> sides) {
  for (size_t i = 0; i < sides.size(); ++i) {
    if (data_->sides[i].is_vector) require_vector(*data_, sides.begin()[i]);
  }
  split(*data_, {sides.begin(), sides.size()});
  prepare_text(*data_);
}

void Problem::set_kernel(const Kernel* kernel) { data_->kernel.reset(kernel); }

}  // namespace spin::detail
