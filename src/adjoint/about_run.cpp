#include "adjoint/about_run.hpp"

#include <algorithm>
#include <cmath>

namespace spin::detail {
namespace {

StateKind kind_of_side(const Side& side) {
  return side.is_vector   ? StateKind::vector
         : side.is_global ? StateKind::global
                          : StateKind::scalar;
}

std::vector<double> mirrored(const std::vector<double>& times) {
  std::vector<double> result(times.rbegin(), times.rend());
  for (double& t : result) t = -t;
  return result;
}

// A held value lasts until the next time, so backwards it begins there.
SharedSupply mirrored(const SharedSupply& supply) {
  if (!supply->is_in_time()) return supply;
  Supply result = *supply;
  result.times = mirrored(supply->times);
  result.frame = [supply](size_t k) {
    const size_t count = supply->times.size(), own = count - 1 - k;
    if (supply->options.interpolation != Interpolation::held) return supply->frame(own);
    return supply->frame(own > 0 ? own - 1 : supply->options.period ? count - 1 : 0);
  };
  return std::make_shared<const Supply>(std::move(result));
}

}  // namespace

bool is_switch(const Term& term) {
  return term.is_comparison() || term.operation().shape == Operation::Shape::step;
}

// It has the written supplies, functions and matrices in their places, and then a supply for each
// unknown.
AboutRun::AboutRun(StoredRun& run, std::optional<double> backwards_from,
                   const std::vector<Unknown>& more)
    : run_(run),
      written_(run.written()),
      backwards_from_(backwards_from),
      equation_(std::make_shared<WrittenEquation>()),
      algebra_(*equation_),
      has_branches_(std::any_of(written_.terms.begin(), written_.terms.end(),
                                [](const Term& term) { return term.kind == TermKind::where; })) {
  WrittenEquation& to = *equation_;
  to.is_complex = written_.is_complex;
  to.functions = written_.functions;
  to.matrices = written_.matrices;
  for (const SharedSupply& supply : written_.supplies)
    to.supplies.push_back(backwards_from ? mirrored(supply) : supply);
  std::vector<Unknown> unknowns;
  for (const Side& side : written_.sides) {
    to.supplies.push_back(supply_of(side));
    unknowns.push_back({side.name, kind_of_side(side), written_.layers[side.group]});
  }
  unknowns.insert(unknowns.end(), more.begin(), more.end());
  for (const auto& [name, kind, layers] : unknowns) {
    to.sides.push_back(
        {name, 0, 0, 0, kind == StateKind::vector, kind == StateKind::global, to.sides.size()});
    to.layers.push_back(layers);
  }
  to.add_unknowns();
  // Its text is never shown, and its layers agree if the written ones do.
  for (Side& side : to.sides) side.whole = side.linear = side.rest = side.text = to.number(0);
}

SharedSupply AboutRun::supply_of(const Side& side) {
  const LayerCount layers = written_.layers[side.group];
  const bool is_backwards = backwards_from_.has_value();
  const std::vector<double> stops = run_.nodes().times_of(run_.nodes().breaks);
  Supply supply{.type = {kind_of_side(side), written_.is_complex, layers.has_value()},
                .value = {.layers = layers.value_or(1)},
                .times = is_backwards ? mirrored(stops) : stops};
  supply.frames_near = [&run = run_, unknown = side.group, is_backwards](double t) {
    std::vector<TimedDatum> frames = run.frames_near(unknown, is_backwards ? -t : t, is_backwards);
    for (TimedDatum& frame : frames) frame.time *= is_backwards ? -1 : 1;
    return frames;
  };
  return std::make_shared<const Supply>(std::move(supply));
}

TermId AboutRun::copy(TermId written) {
  const auto known = copies_.find(written);
  return known != copies_.end() ? known->second : copies_[written] = new_copy(written);
}

TermId AboutRun::new_copy(TermId written) {
  Term term = written_.terms[written];
  for (const Side& side : written_.sides) {
    if (side.unknown != written) continue;
    const size_t index = written_.supplies.size() + side.group;
    return equation_->add(
        {TermKind::supplied, {}, Term::Supplied{index, equation_->supplies[index]->type, true}});
  }
  if (term.kind == TermKind::implicit) return copy(term.operands[0]);  // the split is already made
  if (term.kind == TermKind::time && backwards_from_)
    return algebra_.scaled(-1, equation_->add(term));
  if (term.kind == TermKind::noise && backwards_from_) {
    const Options& options = run_.options();
    const auto steps = [&](double t) { return std::llround(t / options.dt); };
    std::get<Term::Noise>(term.detail).mirror = steps(options.t_start) +
                                                steps(-*backwards_from_ - options.t_start) - 1 +
                                                steps(*backwards_from_);
  }
  for (TermId& operand : term.operands) operand = copy(operand);
  if (term.operands.size() != 2 || term.is_call()) return equation_->add(term);

  const TermId a = term.operands[0], b = term.operands[1];
  const auto of = [&](TermKind kind, TermId id) { return apply(kind, {id}); };
  if (term.kind == TermKind::cross) return apply(TermKind::dot, {of(TermKind::perp, a), b});
  if (term.kind == TermKind::jacobian)
    return apply(TermKind::dot, {of(TermKind::perp, of(TermKind::grad, a)), of(TermKind::grad, b)});
  if (term.kind != TermKind::advect) return equation_->add(term);
  return equation_->traits[b].is_vector ? covariant_derivative(a, b)
                                        : apply(TermKind::dot, {a, of(TermKind::grad, b)});
}

// By the identity in discretiser.cpp.
TermId AboutRun::covariant_derivative(TermId v, TermId w) {
  const auto of = [&](TermKind kind, TermId id) { return apply(kind, {id}); };
  const auto turned = [&](TermId a, TermId b) {
    return algebra_.times(of(TermKind::curl, a), of(TermKind::perp, b));
  };
  const TermId kinetic = of(TermKind::grad, apply(TermKind::dot, {v, w}));
  if (v == w) return algebra_.plus(algebra_.scaled(0.5, kinetic), turned(v, v));
  TermId sum = algebra_.plus(kinetic, turned(w, v));
  sum = algebra_.plus(sum, turned(v, w));
  sum = algebra_.plus(sum, algebra_.times(of(TermKind::div, w), v));
  sum = algebra_.plus(sum, algebra_.scaled(-1, algebra_.times(of(TermKind::div, v), w)));
  const TermId cross = apply(TermKind::dot, {of(TermKind::perp, v), w});
  return algebra_.scaled(0.5, algebra_.plus(sum, of(TermKind::perp, of(TermKind::grad, cross))));
}

std::optional<size_t> AboutRun::unknown_at(TermId id) const {
  const auto* given = std::get_if<Term::Supplied>(&equation_->terms[id].detail);
  if (given == nullptr || given->index < written_.supplies.size()) return {};
  return given->index - written_.supplies.size();
}

std::optional<size_t> AboutRun::input_at(TermId id) const {
  const auto* given = std::get_if<Term::Supplied>(&equation_->terms[id].detail);
  if (given == nullptr || !equation_->supplies[given->index]->is_input()) return {};
  return given->index;
}

std::optional<size_t> AboutRun::parameter_of(TermId id) const {
  if (!equation_->is(id, TermKind::by_degree)) return {};
  const SharedSupply& input =
      equation_->functions[equation_->terms[id].get<Term::Index>().index].input;
  if (!input) return {};
  return std::find(written_.supplies.begin(), written_.supplies.end(), input) -
         written_.supplies.begin();
}

const AboutRun::Dependence& AboutRun::dependence(TermId id) {
  if (const auto known = dependences_.find(id); known != dependences_.end()) return known->second;
  const Term& term = equation_->terms[id];
  Dependence found{unknown_at(id).has_value()};
  for (const std::optional<size_t> input : {input_at(id), parameter_of(id)}) {
    if (input) found.inputs.insert(*input);
  }
  for (const TermId operand : term.operands) {
    const Dependence& inner = dependence(operand);
    found.has_state = found.has_state || inner.has_state;
    found.inputs.insert(inner.inputs.begin(), inner.inputs.end());
    found.layers = std::max(found.layers, inner.layers);
  }
  if (const auto* given = std::get_if<Term::Supplied>(&term.detail))
    found.layers = found.has_state ? equation_->supplies[given->index]->value.layers
                                   : run_.supply_layers()[given->index];
  if (term.kind == TermKind::layer) found.layers = 1;
  if (term.kind == TermKind::across || term.kind == TermKind::layered_helmholtz)
    found.layers = equation_->matrices[term.get<Term::Index>().index]->rows;
  return dependences_[id] = std::move(found);
}

bool AboutRun::has_state(TermId id) { return dependence(id).has_state; }

const std::set<size_t>& AboutRun::inputs_in(TermId id) { return dependence(id).inputs; }

size_t AboutRun::layers(TermId id) { return dependence(id).layers; }

Slope AboutRun::slope(TermId call, size_t k) {
  const auto derivative = equation_->terms[call].operation().derivative;
  if (derivative == nullptr) return {algebra_.number(0), algebra_.number(0)};
  const Slope found = derivative(algebra_, call, k);
  if (!has_branches_) return found;
  return {algebra_.finite(found.plain), algebra_.finite(found.conjugate)};
}

std::optional<AboutRun::Choice> AboutRun::choice(TermId call) {
  const Term term = equation_->terms[call];
  const auto& x = term.operands;
  if (term.kind == TermKind::where) return Choice{x[0], x[1], x[2]};
  if (term.kind != TermKind::min && term.kind != TermKind::max) return {};
  const TermId is_ordered =
      equation_->add({TermKind::at_most, x, operation_of(TermKind::at_most).loop(0)});
  return term.kind == TermKind::min ? Choice{is_ordered, x[0], x[1]}
                                    : Choice{is_ordered, x[1], x[0]};
}

TermId AboutRun::by_degree(const DegreeFunction& function, TermId operand) {
  equation_->functions.push_back(function);
  return equation_->add({TermKind::by_degree,
                         {operand},
                         Term::Index{equation_->functions.size() - 1, function.is_complex}});
}

TermId AboutRun::with_matrix(TermKind kind, LayerMatrix matrix, TermId operand) {
  return problem().with_matrix(kind, std::make_shared<const LayerMatrix>(std::move(matrix)),
                               operand);
}

}  // namespace spin::detail
