#include "dsl/discretiser.hpp"

#include "dsl/mix.hpp"

#include <algorithm>

namespace spin::detail {
namespace {

using Source = Piece::Source;

VectorForm operator+(const VectorForm& a, const VectorForm& b) {
  return {a.curl + b.curl, a.div + b.div};
}
VectorForm operator*(std::complex<double> factor, const VectorForm& a) {
  return {factor * a.curl, factor * a.div};
}

Form single(Source source, TermId term) { return {{source, {term, term}}}; }
VectorForm flux(Pair vector) { return {{{Source::curl, vector}}, {{Source::div, vector}}}; }
VectorForm gradient(const Form& f) { return {{}, powered(f, 1)}; }

}  // namespace

TermId Discretiser::scalar(TermId id) {
  const auto known = scalars_.find(id);
  return known != scalars_.end() ? known->second : scalars_[id] = new_scalar(id);
}

Pair Discretiser::vector(TermId id) {
  const auto known = vectors_.find(id);
  return known != vectors_.end() ? known->second : vectors_[id] = new_vector(id);
}

// Of an operand of a mix, which many rows share. A scalar's form is in the place of the curl.
const VectorForm& Discretiser::layer_form(TermId id) {
  if (const auto known = layer_forms_.find(id); known != layer_forms_.end()) return known->second;
  const VectorForm whole = problem_.traits[id].is_vector ? vector_form(id) : VectorForm{form(id)};
  return layer_forms_[id] = {condensed(problem_, whole.curl), condensed(problem_, whole.div)};
}

// What is at the points is mixed there, and what has modes is mixed as modes. So no transform is
// added.
VectorForm Discretiser::mixed(TermId id) {
  VectorForm sum;
  for (const auto& [weight, operand] : as_combination(problem_, id)) {
    sum.curl = std::move(sum.curl) + weight * layer_form(operand).curl;
    sum.div = std::move(sum.div) + weight * layer_form(operand).div;
  }
  return {condensed(problem_, sum.curl), condensed(problem_, sum.div)};
}

// A matrix with few rows saves transforms if it comes first. An unknown is at the points anyway.
bool Discretiser::is_mixed_as_modes(const Term& term) {
  if (term.kind != TermKind::mix || !row_of(term).narrows) return false;
  const auto has_modes = [](const Piece& piece) { return piece.source == Source::modes; };
  return std::all_of(term.operands.begin(), term.operands.end(), [&](TermId id) {
    const VectorForm& own = layer_form(id);
    return id >= problem_.unknowns && !problem_.is(id, TermKind::vector_unknown) &&
           std::all_of(own.curl.begin(), own.curl.end(), has_modes) &&
           std::all_of(own.div.begin(), own.div.end(), has_modes);
  });
}

// An operator that has a kernel of its own.
Form Discretiser::applied(TermKind kind, const Form& operand) {
  const TermId f =
      modes_of(problem_, operand, operation_of(kind).order > 0 ? Mean::any : Mean::needed);
  return problem_.is_zero(f) ? Form{} : single(Source::modes, problem_.add({kind, {f}}));
}

Form Discretiser::form(TermId id) {
  if (problem_.is(id, TermKind::mix)) return mixed(id).curl;
  Form sum;
  const auto combination = as_combination(problem_, id);
  for (const auto& [weight, operand] : combination) sum = sum + weight * form(operand);
  if (!combination.empty() || problem_.is_zero(id)) return sum;

  const Term term = problem_.terms[id];
  const Traits traits = problem_.traits[id];
  if (traits.is_uniform && (traits.has_unknown || traits.has_noise))
    return single(Source::uniform, scalar(id));
  const TermId a = term.operands.empty() ? id : term.operands[0];
  switch (term.kind) {
    case TermKind::unknown:
    case TermKind::noise:
      return single(Source::modes, id);
    case TermKind::lap:
    case TermKind::inv_lap:
      return powered(form(a), term.operation().order / 2);
    case TermKind::by_degree:
      return filtered(form(a), term.get<Term::Index>());
    case TermKind::div:
      return vector_form(a).div;
    case TermKind::curl:
      return vector_form(a).curl;
    case TermKind::jacobian: {  // -curl(b grad a)
      const Pair slope = vector(grad(a));
      return -1.0 * flux(algebra_.times(scalar(term.operands[1]), slope)).curl;
    }
    default:
      return term.operation().kernel == nullptr ? single(Source::points, scalar(id))
                                                : applied(term.kind, form(a));
  }
}

VectorForm Discretiser::vector_form(TermId id) {
  if (problem_.is(id, TermKind::mix)) return mixed(id);
  VectorForm sum;
  const auto combination = as_combination(problem_, id);
  for (const auto& [weight, operand] : combination) sum = sum + weight * vector_form(operand);
  if (!combination.empty() || problem_.is_zero(id)) return sum;

  const Term term = problem_.terms[id];
  if (!problem_.traits[id].is_vector) return sum;  // a multiple of an empty row of a matrix
  const TermId a = term.operands.front(), b = term.operands.back();
  switch (term.kind) {
    case TermKind::vector_unknown:
      return {single(Source::modes, a), single(Source::modes, b)};
    case TermKind::grad:
      return gradient(form(a));
    case TermKind::perp:
      return perp(vector_form(a));
    case TermKind::solenoidal:
      return {vector_form(a).curl, {}};
    case TermKind::advect:
      return covariant_derivative(a, b);
    case TermKind::by_degree: {
      const VectorForm inner = vector_form(a);
      const auto function = term.get<Term::Index>();
      return {filtered(inner.curl, function), filtered(inner.div, function)};
    }
    case TermKind::lap:
    case TermKind::inv_lap: {
      const VectorForm inner = vector_form(a);
      const int power = term.operation().order / 2;
      return {powered(inner.curl, power), powered(inner.div, power)};
    }
    case TermKind::d_lambda:
    case TermKind::zonal_mean: {  // both commute with the curl and the divergence
      const VectorForm inner = vector_form(a);
      return {applied(term.kind, inner.curl), applied(term.kind, inner.div)};
    }
    default:
      return fluxes_ == Fluxes::expanded && is_diffusive(id) ? expanded(term) : flux(vector(id));
  }
}

Form Discretiser::restoring_form(size_t unknown) {
  const Side& side = problem_.side_of(unknown);
  if (!side.is_vector) return gradient(single(Source::modes, unknown)).div;
  const VectorForm both = flux(vector(side.unknown));
  return unknown == side.first ? both.curl : both.div;
}

TermId Discretiser::new_scalar(TermId id) {
  Term term = problem_.terms[id];
  if (term.operands.empty()) return id;
  if (is_mixed_as_modes(term)) return modes_of(problem_, form(id));
  if (term.is_call()) {
    for (TermId& operand : term.operands) operand = scalar(operand);
    return problem_.add(term);
  }
  const TermId a = term.operands.front(), b = term.operands.back();
  const auto product = [&](TermId left, TermId right, bool crosses) {
    const Pair first = vector(left), second = vector(right);
    return crosses ? algebra_.cross(first, second) : algebra_.dot(first, second);
  };
  switch (term.kind) {
    case TermKind::dot:
    case TermKind::cross:
      return product(a, b, term.kind == TermKind::cross);
    case TermKind::east:
      return vector(a).east;
    case TermKind::north:
      return vector(a).north;
    case TermKind::mean:
    case TermKind::integral:
      return mean_of(problem_, (term.kind == TermKind::mean ? 1 : 4 * pi) * form(a));
    case TermKind::advect:
      return product(a, grad(b), false);
    case TermKind::jacobian: {
      const TermId first = grad(a);
      return product(first, grad(b), true);
    }
    default:
      return modes_of(problem_, form(id));
  }
}

Pair Discretiser::new_vector(TermId id) {
  const Term term = problem_.terms[id];
  if (term.is_call() && !is_mixed_as_modes(term)) return by_component(term);
  if (term.kind == TermKind::number) return {id, id};
  if (term.kind == TermKind::vector_field) return {term.operands[0], term.operands[1]};
  if (term.kind == TermKind::perp) return algebra_.perp(vector(term.operands[0]));
  if (term.kind == TermKind::east_north)
    return {scalar(term.operands[0]), scalar(term.operands[1])};
  if (term.kind == TermKind::tangent) return tangent(term.operands);
  const VectorForm whole = vector_form(id);
  const TermId potential = modes_of(problem_, powered(whole.div, -1), Mean::any);
  const TermId stream = modes_of(problem_, powered(whole.curl, -1), Mean::any);
  if (problem_.is_zero(potential) && problem_.is_zero(stream)) return {potential, stream};
  return {problem_.add({TermKind::eastward, {potential, stream}}),
          problem_.add({TermKind::northward, {potential, stream}})};
}

// Arithmetic and `where` treat the two components alike.
Pair Discretiser::by_component(const Term& call) {
  Term east = call, north = call;
  for (size_t i = 0; i < call.operands.size(); ++i) {
    const TermId operand = call.operands[i];
    const Pair parts = problem_.traits[operand].is_vector ? vector(operand)
                                                          : Pair{scalar(operand), scalar(operand)};
    east.operands[i] = parts.east;
    north.operands[i] = parts.north;
  }
  return {problem_.add(east), problem_.add(north)};
}

Pair Discretiser::tangent(const std::vector<TermId>& xyz) {
  const auto unit = [&](Coordinate which) { return algebra_.coordinate(which); };
  const Pair outwards{unit(Coordinate::cos_lambda),
                      unit(Coordinate::sin_lambda)};  // in the xy-plane
  const Pair level{scalar(xyz[0]), scalar(xyz[1])};
  const Pair upright{algebra_.dot(outwards, level), scalar(xyz[2])};
  return {algebra_.cross(outwards, level),
          algebra_.cross({unit(Coordinate::sin_theta), unit(Coordinate::z)}, upright)};
}

// Whether a vector has a derivative of an unknown among its terms.
bool Discretiser::is_diffusive(TermId vector) const {
  const Term& term = problem_.terms[vector];
  if (!problem_.traits[vector].is_vector || !problem_.traits[vector].has_unknown) return false;
  if (term.kind == TermKind::grad || term.kind == TermKind::lap) return true;
  return term.is_call() && term.kind != TermKind::where &&
         std::any_of(term.operands.begin(), term.operands.end(),
                     [&](TermId operand) { return is_diffusive(operand); });
}

// Of aV or V/a.
VectorForm Discretiser::expanded(const Term& product) {
  const size_t at = problem_.traits[product.operands[0]].is_vector ? 0 : 1;
  const TermId v = product.operands[at];
  TermId a = product.operands[1 - at];
  if (product.kind == TermKind::over) a = algebra_.over(problem_.number(1), a);
  const auto part = [&](TermKind outer, TermKind inner) {
    const TermId of_v = scalar(problem_.add({outer, {v}}));
    Form form = single(Source::points, scalar(problem_.add({inner, {grad(a), v}})));
    if (!problem_.is_zero(of_v))
      form = form + single(Source::points, algebra_.times(scalar(a), of_v));
    for (Piece& piece : form) piece.drops_mean = true;
    return form;
  };
  return {part(TermKind::curl, TermKind::cross), part(TermKind::div, TermKind::dot)};
}

// curl perp = div, and div perp = -curl. A flux is turned at the points, to join the others.
VectorForm Discretiser::perp(const VectorForm& a) {
  VectorForm turned{a.div, -1.0 * a.curl};
  for (Piece& piece : turned.curl) {
    if (piece.source != Source::div) continue;
    piece.source = Source::curl;
    piece.of = algebra_.perp(piece.of);
  }
  for (Piece& piece : turned.div) {
    if (piece.source != Source::curl) continue;
    piece.source = Source::div;
    piece.of = algebra_.perp(piece.of);
    piece.weight = -piece.weight;
  }
  return turned;
}

// 2 V·∇W = grad(V·W) + curl W perp V + curl V perp W + V div W - W div V + perp grad(V × W)
VectorForm Discretiser::covariant_derivative(TermId a, TermId b) {
  const Pair v = vector(a), w = vector(b);
  const auto scaled = [&](TermKind operation, TermId of, Pair by) {
    return flux(algebra_.times(scalar(problem_.add({operation, {of}})), by));
  };
  const VectorForm kinetic = 0.5 * gradient(single(Source::points, algebra_.dot(v, w)));
  VectorForm rest = scaled(TermKind::curl, b, algebra_.perp(v));
  if (a == b) return kinetic + rest;
  rest = rest + scaled(TermKind::curl, a, algebra_.perp(w));
  rest = rest + scaled(TermKind::div, b, v);
  rest = rest + -1.0 * scaled(TermKind::div, a, w);
  return kinetic + 0.5 * (rest + perp(gradient(single(Source::points, algebra_.cross(v, w)))));
}

}  // namespace spin::detail
