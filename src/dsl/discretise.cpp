// A term is wanted either at the grid's points, as an operand of a product or a function, or as
// modes. A vector's modes are those of its curl and its divergence, and are taken in flux form.
//
// In that form, a first derivative ends abruptly at the Nyquist mode, so it carries the finest
// modes from where a coefficient is small to where it is large. No local preconditioner can follow
// that. So the schemes that linearise N get diffusive fluxes multiplied out: div(aV) = a div V +
// ∇a·V.
#include "dsl/discretise.hpp"

#include <algorithm>
#include <map>

#include "dsl/form.hpp"

namespace spin::detail {
namespace {

using Source = Piece::Source;
using Z = std::complex<double>;

struct VectorForm {
  Form curl{}, div{};
};

VectorForm operator+(const VectorForm& a, const VectorForm& b) {
  return {a.curl + b.curl, a.div + b.div};
}
VectorForm operator*(Z factor, const VectorForm& a) { return {factor * a.curl, factor * a.div}; }

Form single(Source source, TermId term) { return {{source, {term, term}}}; }
VectorForm flux(Pair vector) { return {{{Source::curl, vector}}, {{Source::div, vector}}}; }
VectorForm gradient(const Form& f) { return {{}, powered(f, 1)}; }

class Discretiser {
 public:
  explicit Discretiser(Problem::Data& problem, bool expands = false)
      : problem_(problem), algebra_(problem), expands_(expands) {}

  TermId scalar(TermId id) {
    const auto known = scalars_.find(id);
    return known != scalars_.end() ? known->second : scalars_[id] = new_scalar(id);
  }

  Pair vector(TermId id) {
    const auto known = vectors_.find(id);
    return known != vectors_.end() ? known->second : vectors_[id] = new_vector(id);
  }

  Form form(TermId id) {
    if (problem_.is_zero(id)) return {};
    if (auto sum = distributed(id, &Discretiser::form)) return *sum;
    const Term term = problem_.terms[id];
    if (term.kind == TermKind::unknown || term.kind == TermKind::noise)
      return single(Source::modes, id);
    if (problem_.traits[id].is_uniform &&
        (problem_.traits[id].has_unknown || problem_.traits[id].has_noise))
      return single(Source::uniform, scalar(id));
    if (term.kind != TermKind::calculus) return single(Source::points, scalar(id));
    const TermId a = term.operands[0];
    switch (term.calculus) {
      case Calculus::lap:
        return powered(form(a), 1);
      case Calculus::inv_lap:
        return powered(form(a), -1);
      case Calculus::by_degree:
        return filtered(form(a), term.value);
      case Calculus::div:
        return vector_form(a).div;
      case Calculus::curl:
        return vector_form(a).curl;
      case Calculus::d_lambda: {
        const TermId f = modes_of(problem_, form(a), Mean::any);
        if (problem_.is_zero(f)) return {};
        return single(Source::modes, problem_.add({.kind = TermKind::d_lambda, .operands = {f}}));
      }
      case Calculus::jacobian:
        return flux_of_jacobian(a, term.operands[1]);
      default:
        return single(Source::points, scalar(id));
    }
  }

  VectorForm vector_form(TermId id) {
    if (problem_.is_zero(id)) return {};
    if (auto sum = distributed(id, &Discretiser::vector_form)) return *sum;
    const Term term = problem_.terms[id];
    if (term.kind == TermKind::vector_unknown)
      return {single(Source::modes, term.operands[0]), single(Source::modes, term.operands[1])};
    if (expands_ && term.kind == TermKind::call && is_diffusive(id)) return expanded(term);
    if (term.kind != TermKind::calculus) return flux(vector(id));
    const TermId a = term.operands[0];
    switch (term.calculus) {
      case Calculus::grad:
        return gradient(form(a));
      case Calculus::perp:
        return perp(vector_form(a));
      case Calculus::solenoidal:
        return {vector_form(a).curl, {}};
      case Calculus::advect:
        return covariant_derivative(a, term.operands[1]);
      case Calculus::by_degree: {
        const VectorForm inner = vector_form(a);
        return {filtered(inner.curl, term.value), filtered(inner.div, term.value)};
      }
      case Calculus::tangent:
        return flux(vector(id));
      default: {
        const int power = term.calculus == Calculus::lap ? 1 : -1;
        const VectorForm inner = vector_form(a);
        return {powered(inner.curl, power), powered(inner.div, power)};
      }
    }
  }

 private:
  // A sum or a constant multiple, from the forms of its operands.
  template <class F>
  std::optional<F> distributed(TermId id, F (Discretiser::*of)(TermId)) {
    const Term term = problem_.terms[id];
    if (term.kind != TermKind::call) return {};
    const TermId a = term.operands.front(), b = term.operands.back();
    const Z first = problem_.terms[a].value, last = problem_.terms[b].value;
    if (term.name == "negate") return -1.0 * (this->*of)(a);
    if (term.name == "+" || term.name == "-") {
      const F left = (this->*of)(a);
      return left + (term.name == "+" ? 1.0 : -1.0) * (this->*of)(b);
    }
    if (term.name == "*" && problem_.is_number(a)) return first * (this->*of)(b);
    if (term.name == "*" && problem_.is_number(b)) return last * (this->*of)(a);
    if (term.name == "/" && problem_.is_number(b) && last != 0.0)
      return 1.0 / last * (this->*of)(a);
    return {};
  }

  TermId new_scalar(TermId id) {
    Term term = problem_.terms[id];
    if (term.kind == TermKind::call) {
      for (TermId& operand : term.operands) operand = scalar(operand);
      return problem_.add(term);
    }
    if (term.kind != TermKind::calculus) return id;
    const TermId a = term.operands.front(), b = term.operands.back();
    const auto product = [&](TermId left, TermId right, bool crosses) {
      const Pair first = vector(left), second = vector(right);
      return crosses ? algebra_.cross(first, second) : algebra_.dot(first, second);
    };
    switch (term.calculus) {
      case Calculus::dot:
      case Calculus::cross:
        return product(a, b, term.calculus == Calculus::cross);
      case Calculus::mean:
      case Calculus::integral:
        return mean_of(problem_, (term.calculus == Calculus::mean ? 1 : 4 * pi) * form(a));
      case Calculus::advect:
        return product(a, grad(b), false);
      case Calculus::jacobian: {
        const TermId first = grad(a);
        return product(first, grad(b), true);
      }
      default:
        return modes_of(problem_, form(id));
    }
  }

  Pair new_vector(TermId id) {
    const Term term = problem_.terms[id];
    if (term.kind == TermKind::number) return {id, id};
    if (term.kind == TermKind::vector_field) return {term.operands[0], term.operands[1]};
    if (term.kind == TermKind::call) return by_component(term);
    if (problem_.is(id, Calculus::perp)) return algebra_.perp(vector(term.operands[0]));
    if (problem_.is(id, Calculus::tangent)) return tangent(term.operands);
    const VectorForm whole = vector_form(id);
    const TermId potential = modes_of(problem_, powered(whole.div, -1), Mean::any);
    const TermId stream = modes_of(problem_, powered(whole.curl, -1), Mean::any);
    if (problem_.is_zero(potential) && problem_.is_zero(stream)) return {potential, stream};
    return {problem_.add({.kind = TermKind::east, .operands = {potential, stream}}),
            problem_.add({.kind = TermKind::north, .operands = {potential, stream}})};
  }

  // Arithmetic and `where` treat the two components alike.
  Pair by_component(const Term& term) {
    Term east = term, north = term;
    for (std::size_t i = 0; i < term.operands.size(); ++i) {
      const TermId operand = term.operands[i];
      const Pair parts = problem_.traits[operand].is_vector
                             ? vector(operand)
                             : Pair{scalar(operand), scalar(operand)};
      east.operands[i] = parts.east;
      north.operands[i] = parts.north;
    }
    return {problem_.add(east), problem_.add(north)};
  }

  Pair tangent(const std::vector<TermId>& xyz) {
    const auto unit = [&](Coordinate which) {
      return problem_.add({.kind = TermKind::coordinate, .coordinate = which});
    };
    const Pair outwards{unit(Coordinate::cos_lambda),
                        unit(Coordinate::sin_lambda)};  // in the xy-plane
    const Pair level{scalar(xyz[0]), scalar(xyz[1])};
    const Pair upright{algebra_.dot(outwards, level), scalar(xyz[2])};
    return {algebra_.cross(outwards, level),
            algebra_.cross({unit(Coordinate::sin_theta), unit(Coordinate::z)}, upright)};
  }

  // Whether a vector has a derivative of an unknown among its terms.
  [[nodiscard]] bool is_diffusive(TermId id) const {
    const Term& term = problem_.terms[id];
    if (!problem_.traits[id].is_vector || !problem_.traits[id].has_unknown) return false;
    if (problem_.is(id, Calculus::grad) || problem_.is(id, Calculus::lap)) return true;
    return term.kind == TermKind::call && term.name != "where" &&
           std::any_of(term.operands.begin(), term.operands.end(),
                       [&](TermId operand) { return is_diffusive(operand); });
  }

  // Of aV or V/a.
  VectorForm expanded(const Term& product) {
    const size_t at = problem_.traits[product.operands[0]].is_vector ? 0 : 1;
    const TermId v = product.operands[at];
    TermId a = product.operands[1 - at];
    if (product.name == "/") a = algebra_.over(problem_.number(1), a);
    const auto part = [&](Calculus outer, Calculus inner) {
      const TermId of_v = scalar(algebra_.calculus(outer, {v}));
      Form form = single(Source::points, scalar(algebra_.calculus(inner, {grad(a), v})));
      if (!problem_.is_zero(of_v))
        form = form + single(Source::points, algebra_.times(scalar(a), of_v));
      for (Piece& piece : form) piece.drops_mean = true;
      return form;
    };
    return {part(Calculus::curl, Calculus::cross), part(Calculus::div, Calculus::dot)};
  }

  TermId grad(TermId f) { return algebra_.calculus(Calculus::grad, {f}); }

  // curl perp = div, and div perp = -curl. A flux is turned at the points, to join the others.
  VectorForm perp(const VectorForm& a) {
    VectorForm turned{a.div, -1.0 * a.curl};
    for (Piece& piece : turned.curl) {
      if (piece.source == Source::div)
        piece = {Source::curl, algebra_.perp(piece.of), piece.weight, piece.power};
    }
    for (Piece& piece : turned.div) {
      if (piece.source == Source::curl)
        piece = {Source::div, algebra_.perp(piece.of), -piece.weight, piece.power};
    }
    return turned;
  }

  // jacobian(a, b) = -curl(b grad a)
  Form flux_of_jacobian(TermId a, TermId b) {
    const Pair slope = vector(grad(a));
    return -1.0 * flux(algebra_.times(scalar(b), slope)).curl;
  }

  // 2 V·∇W = grad(V·W) + curl W perp V + curl V perp W + V div W - W div V + perp grad(V × W)
  VectorForm covariant_derivative(TermId a, TermId b) {
    const Pair v = vector(a), w = vector(b);
    const auto scaled = [&](Calculus operation, TermId of, Pair by) {
      return flux(algebra_.times(scalar(algebra_.calculus(operation, {of})), by));
    };
    const VectorForm kinetic = 0.5 * gradient(single(Source::points, algebra_.dot(v, w)));
    VectorForm rest = scaled(Calculus::curl, b, algebra_.perp(v));
    if (a == b) return kinetic + rest;
    rest = rest + scaled(Calculus::curl, a, algebra_.perp(w));
    rest = rest + scaled(Calculus::div, b, v);
    rest = rest + -1.0 * scaled(Calculus::div, a, w);
    return kinetic + 0.5 * (rest + perp(gradient(single(Source::points, algebra_.cross(v, w)))));
  }

  Problem::Data& problem_;
  Algebra algebra_;
  bool expands_;
  std::map<TermId, TermId> scalars_;
  std::map<TermId, Pair> vectors_;
};

bool depends_on(const Problem::Data& problem, TermId id, TermId unknown) {
  const auto& operands = problem.terms[id].operands;
  return id == unknown || std::any_of(operands.begin(), operands.end(), [&](TermId operand) {
           return depends_on(problem, operand, unknown);
         });
}

const Side& side_of(const Problem::Data& problem, std::size_t unknown) {
  return *std::find_if(problem.sides.begin(), problem.sides.end(), [&](const Side& side) {
    return side.first == unknown || (side.is_vector && side.first + 1 == unknown);
  });
}

// Such as grad(h) in the equation of a vector, or div(U) in that of a scalar.
bool is_restoring(const Problem::Data& problem, const LinearTerm& term) {
  const bool to_vector = side_of(problem, term.row).is_vector;
  return to_vector != side_of(problem, term.column).is_vector &&
         term.power == (to_vector ? 1 : 0) && term.factors.empty();
}

// A wave is unstable if one of its two restoring terms is implicit and the other is not, as with
// grad(h) and div(h*U).
bool is_half_a_wave(const Problem::Data& problem, const LinearTerm& term) {
  const auto comes_back = [&](const LinearTerm& other) {
    return other.row == term.column && other.column == term.row;
  };
  return std::none_of(problem.linear.begin(), problem.linear.end(), comes_back) &&
         depends_on(problem, side_of(problem, term.column).rest,
                    side_of(problem, term.row).unknown);
}

// Takes restoring terms out of the linear part, and returns them by row. A vector goes by way of
// the grid's points, where the polar filter can act on it.
std::vector<Form> take_waves(Problem::Data& problem, Discretiser& discretiser, Waves waves) {
  std::vector<Form> taken(problem.unknowns);
  std::vector<LinearTerm> left;
  for (const LinearTerm& term : problem.linear) {
    if (!is_restoring(problem, term) ||
        (waves == Waves::implicitly && !is_half_a_wave(problem, term))) {
      left.push_back(term);
      continue;
    }
    const Side& from = side_of(problem, term.column);
    const VectorForm vector = from.is_vector ? flux(discretiser.vector(from.unknown))
                                             : gradient(single(Source::modes, term.column));
    taken[term.row] =
        taken[term.row] +
        term.value * (from.is_vector && term.column == from.first ? vector.curl : vector.div);
  }
  problem.linear = left;
  return taken;
}

void add_roots(Problem::Data& problem, Discretiser& discretiser, const Side& side,
               const std::vector<Form>& more, std::vector<TermId>& roots) {
  if (side.is_vector) {
    const VectorForm form = discretiser.vector_form(side.rest);
    roots[side.first] = modes_of(problem, form.curl + more[side.first]);
    roots[side.first + 1] = modes_of(problem, form.div + more[side.first + 1]);
    return;
  }
  if (side.is_global) {
    roots[side.first] = discretiser.scalar(side.rest);
    return;
  }
  // A fused kernel writes one output for each equation, even if two are equal.
  roots[side.first] =
      problem.kernel
          ? problem.add({.kind = TermKind::staged, .operands = {side.rest}, .name = side.name})
          : modes_of(problem, discretiser.form(side.rest) + more[side.first]);
}

}  // namespace

bool has_plain_waves(const Problem::Data& problem) {
  return problem.has_vectors() &&
         std::all_of(problem.linear.begin(), problem.linear.end(), [&](const LinearTerm& term) {
           return side_of(problem, term.row).is_vector == side_of(problem, term.column).is_vector ||
                  is_restoring(problem, term);
         });
}

void discretise(Problem::Data& problem, Waves waves) {
  Discretiser discretiser(problem), expander(problem, true);
  const std::vector<Form> more = take_waves(problem, discretiser, waves);
  for (auto* list : {&problem.shown, &problem.roots, &problem.other_roots})
    list->resize(problem.unknowns);
  for (const Side& side : problem.sides) {
    if (side.is_vector) {
      const auto [east, north] = discretiser.vector(side.unknown);
      problem.shown[side.first] = east;
      problem.shown[side.first + 1] = north;
    } else {
      problem.shown[side.first] = side.unknown;
    }
    add_roots(problem, discretiser, side, more, problem.roots);
  }
  for (const Side& side : problem.sides)
    add_roots(problem, expander, side, more, problem.other_roots);
  problem.find_live_terms();
}

void discretise_sample(Problem::Data& problem, TermId term) {
  Discretiser discretiser(problem);
  if (problem.traits[term].is_vector) {
    const auto [east, north] = discretiser.vector(term);
    problem.sampled = {east, north};
  } else {
    problem.sampled = {discretiser.scalar(term)};
  }
  problem.find_live_terms();
}

}  // namespace spin::detail
