// The form in which an equation is shown, and so known to its checkpoints. A `div` or a `dot` of
// gradients alone is multiplied out, by linearity and div(aV) = a div V + ∇a·V.
#include <algorithm>
#include <spin/support/function_ref.hpp>

#include "dsl/algebra.hpp"

namespace spin::detail {
namespace {

class Expansion {
 public:
  explicit Expansion(Problem::Data& problem) : problem_(problem), algebra_(problem) {}

  TermId of(TermId id) {
    const TermKind kind = problem_.terms[id].kind;
    if (kind != TermKind::call && kind != TermKind::calculus) return id;
    std::vector<TermId> operands = problem_.terms[id].operands;
    for (TermId& operand : operands) operand = of(operand);
    const bool are_gradients = std::all_of(operands.begin(), operands.end(), [&](TermId operand) {
      return problem_.traits[operand].is_vector && is_of_gradients(problem_, operand);
    });
    if (are_gradients && problem_.is(id, Calculus::div)) return div(operands[0]);
    if (are_gradients && problem_.is(id, Calculus::dot)) return dot(operands[0], operands[1]);
    return algebra_.like(id, operands);
  }

 private:
  // `gradient(b)` for grad(b), and `scaled(a, V)` for aV.
  TermId expand(TermId vector, FunctionRef<TermId(TermId)> gradient,
                FunctionRef<TermId(TermId, TermId)> scaled) {
    const Term term = problem_.terms[vector];
    const TermId first = term.operands.front(), last = term.operands.back();
    if (term.kind == TermKind::calculus) return gradient(first);
    if (term.name == "negate") return algebra_.negated(expand(first, gradient, scaled));
    if (term.name == "*")
      return problem_.traits[first].is_vector ? scaled(last, first) : scaled(first, last);
    if (term.name != "/") {
      return algebra_.like(vector,
                           {expand(first, gradient, scaled), expand(last, gradient, scaled)});
    }
    if (!problem_.is_number(last)) return scaled(algebra_.over(problem_.number(1), last), first);
    const std::complex<double> c = problem_.terms[last].value;
    return scaled(problem_.number(c.imag() == 0 ? 1 / c.real() : 1.0 / c), first);
  }

  // ∇a·V
  TermId slope_along(TermId a, TermId vector) {
    const auto grad = [&](TermId f) { return algebra_.calculus(Calculus::grad, {f}); };
    return expand(
        vector, [&](TermId b) { return algebra_.calculus(Calculus::dot, {grad(a), grad(b)}); },
        [&](TermId c, TermId rest) { return algebra_.times(c, slope_along(a, rest)); });
  }

  TermId dot(TermId left, TermId right) {
    return expand(
        left, [&](TermId a) { return slope_along(a, right); },
        [&](TermId c, TermId rest) { return algebra_.times(c, dot(rest, right)); });
  }

  TermId div(TermId vector) {
    return expand(
        vector, [&](TermId b) { return algebra_.calculus(Calculus::lap, {b}); },
        [&](TermId a, TermId rest) {
          const TermId product = algebra_.times(a, div(rest));
          return problem_.is_number(a) ? product : algebra_.plus(product, slope_along(a, rest));
        });
  }

  Problem::Data& problem_;
  Algebra algebra_;
};

void list_fields(Problem::Data& problem, TermId id) {
  const Term& term = problem.terms[id];
  if (term.kind != TermKind::field && term.kind != TermKind::vector_field) {
    for (const TermId operand : term.operands) list_fields(problem, operand);
  } else if (std::count(problem.fields.begin(), problem.fields.end(), id) == 0) {
    problem.fields.push_back(id);
  }
}

}  // namespace

void prepare_text(Problem::Data& problem) {
  for (Side& side : problem.sides) {
    side.text = Expansion(problem).of(side.rest);
    list_fields(problem, side.text);
  }
}

}  // namespace spin::detail
