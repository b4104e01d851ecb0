// What kind of problem a table of terms makes.
#include <algorithm>

#include "dsl/problem_data.hpp"

namespace spin::detail {
namespace {

bool is_linear_in(const Problem::Data& problem, bool Traits::* what) {
  return std::all_of(problem.live.begin(), problem.live.end(), [&](TermId id) {
    const Term& term = problem.terms[id];
    if (term.kind != TermKind::call || !(problem.traits[id].*what)) return true;
    const auto varies = [&](std::size_t i) { return problem.traits[term.operands[i]].*what; };
    const auto is_named = [&](auto... names) { return ((term.name == names) || ...); };
    if (is_named("*")) return !varies(0) || !varies(1);
    if (is_named("dot")) return !(varies(0) && varies(2)) && !(varies(1) && varies(3));
    if (is_named("cross")) return !(varies(0) && varies(3)) && !(varies(1) && varies(2));
    if (is_named("/")) return !varies(1);
    if (is_named("where")) return !varies(0);
    return is_named("+", "-", "negate", "real", "imag", "conj");
  });
}

}  // namespace

bool Problem::Data::has(TermKind kind) const {
  return std::any_of(live.begin(), live.end(), [&](TermId id) { return terms[id].kind == kind; });
}

bool Problem::Data::is_linear() const { return is_linear_in(*this, &Traits::has_unknown); }
bool Problem::Data::is_linear_in_noise() const { return is_linear_in(*this, &Traits::has_noise); }

bool Problem::Data::keeps_mean(std::size_t unknown) const {
  const auto has_no_mean = [&](const auto& self, TermId id) -> bool {
    const Term& term = terms[id];
    if (term.kind == TermKind::unknown) return is_of_vector(id);
    if (term.kind == TermKind::by_degree)
      return functions->table(term.factors).at(0) == 0 || self(self, term.operands[0]);
    if (term.kind != TermKind::sum)
      return is_zero(id) || (term.kind >= TermKind::curl && term.kind < TermKind::sum);
    return std::all_of(term.operands.begin(), term.operands.end(),
                       [&](TermId operand) { return self(self, operand); });
  };
  return has_no_mean(has_no_mean, roots[unknown]) &&
         std::all_of(linear.begin(), linear.end(), [&](const LinearTerm& term) {
           return term.row != unknown || term.at(0) == 0.0 || is_of_vector(term.column);
         });
}

bool Problem::Data::has_switches() const {
  return std::any_of(live.begin(), live.end(),
                     [&](TermId id) { return is_comparison(terms[id]) && traits[id].has_unknown; });
}

// A flux that is made of gradients diffuses, or at least is no steady current.
bool Problem::Data::has_advection() const {
  for (TermId id = 0; id < terms.size(); ++id) {
    if (terms[id].kind != TermKind::calculus || !traits[id].has_unknown) continue;
    if (is(id, Calculus::advect) || is(id, Calculus::jacobian) || is(id, Calculus::d_lambda))
      return true;
    const bool takes_vectors = is(id, Calculus::div) || is(id, Calculus::curl) ||
                               is(id, Calculus::dot) || is(id, Calculus::cross);
    const auto& operands = terms[id].operands;
    if (takes_vectors && !std::all_of(operands.begin(), operands.end(), [&](TermId vector) {
          return is_of_gradients(*this, vector);
        }))
      return true;
  }
  return has_vectors();
}

bool Problem::Data::has_nonlinear_flux() const {
  for (TermId id = 0; id < terms.size(); ++id) {
    const auto& operands = terms[id].operands;
    const bool is_product =
        is(id, Calculus::advect) || (terms[id].kind == TermKind::call && terms[id].name == "*");
    if (is_product && traits[id].is_vector && traits[operands[0]].has_unknown &&
        traits[operands[1]].has_unknown)
      return true;
  }
  return false;
}

std::optional<int> Problem::Data::explicit_order() const {
  constexpr int none = -1000;
  std::vector<int> orders(terms.size(), none);
  bool differentiates = false;
  for (const TermId id : live) {
    if (!traits[id].has_unknown) continue;
    const TermKind kind = terms[id].kind;
    int& order = orders[id] = id < unknowns ? 0 : none;
    for (const TermId operand : terms[id].operands) order = std::max(order, orders[operand]);
    const int own = kind == TermKind::by_degree
                        ? static_cast<int>(std::ceil(std::max(
                              2 * functions->table(terms[id].factors).exponent() - 0.1, 0.0)))
                        : order_of(kind);
    order = kind == TermKind::average ? 0 : order + own;
    differentiates = differentiates || own > 0;
  }
  if (!differentiates) return {};
  int highest = 0;
  for (const TermId root : roots) highest = std::max(highest, orders[root]);
  return highest;
}

bool is_of_gradients(const Problem::Data& problem, TermId vector) {
  const Term& term = problem.terms[vector];
  if (term.kind != TermKind::call || term.name == "where")
    return problem.is(vector, Calculus::grad);
  return std::all_of(term.operands.begin(), term.operands.end(), [&](TermId id) {
    return !problem.traits[id].is_vector || is_of_gradients(problem, id);
  });
}

}  // namespace spin::detail
