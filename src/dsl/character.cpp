#include "dsl/character.hpp"

#include <algorithm>

#include "dsl/discretise.hpp"
#include "dsl/linearise.hpp"

namespace spin::detail {
namespace {

// A function of the degree has the order that its last values show, which is only roughly known.
constexpr double order_slack = 0.1;

// One of this order or more counts as diffusion. Below it, the finest modes are hardly faster.
constexpr double least_fractional_order = 0.4;

bool any_of(const std::vector<TermId>& ids, FunctionRef<bool(TermId)> holds) {
  return std::any_of(ids.begin(), ids.end(), holds);
}

bool is_linear_in(const Computation& problem, bool Traits::* variable) {
  return !any_of(problem.live, [&](TermId id) {
    const Term& term = problem.terms[id];
    if (!term.is_call() || !(problem.traits[id].*variable)) return false;
    const auto varies = [&](size_t i) { return problem.traits[term.operands[i]].*variable; };
    switch (term.kind) {
      case TermKind::times:
        return varies(0) && varies(1);
      case TermKind::dot_of_parts:
        return (varies(0) && varies(2)) || (varies(1) && varies(3));
      case TermKind::cross_of_parts:
        return (varies(0) && varies(3)) || (varies(1) && varies(2));
      case TermKind::over:
        return varies(1);
      case TermKind::where:
        return varies(0);
      default:
        return term.operation().shape != Operation::Shape::linear;
    }
  });
}

bool can_have_mean(const Computation& problem, TermId id) {
  const Term& term = problem.terms[id];
  if (term.kind == TermKind::unknown) return !problem.is_of_vector(id);
  if (term.kind == TermKind::degree_product && problem.table_of(id).at(0) == 0) return false;
  if (term.kind == TermKind::degree_product || term.kind == TermKind::sum ||
      term.kind == TermKind::zonal_mean)
    return any_of(term.operands, [&](TermId operand) { return can_have_mean(problem, operand); });
  return !problem.is_zero(id) && term.operation().has_mean;
}

bool keeps_mean(const Discretisation& problem, size_t unknown) {
  const std::span<const LinearTerm> row = problem.row(unknown);
  return !can_have_mean(problem, problem.roots[unknown]) &&
         std::all_of(row.begin(), row.end(), [&](const LinearTerm& term) {
           return term.at(0) == 0.0 || problem.is_of_vector(term.column);
         });
}

// An operator of odd order from scalars to a scalar has a direction. A flux that is made of
// gradients diffuses, or at least is no steady current.
bool carries(const Graph& written, TermId id) {
  const Term& term = written.terms[id];
  if (term.kind == TermKind::advect || term.kind == TermKind::d_lambda ||
      term.kind == TermKind::east || term.kind == TermKind::north)
    return true;
  const Signature signature = signature_of(term.kind);
  if (signature.gives != Signature::Gives::scalar) return false;
  if (signature.takes == Signature::Takes::scalars) return term.operation().order % 2 != 0;
  return any_of(term.operands, [&](TermId vector) { return !is_of_gradients(written, vector); });
}

bool is_nonlinear_flux(const Graph& written, TermId id) {
  const Term& term = written.terms[id];
  const auto moves = [&](size_t k) {
    return written.traits[term.operands[k]].has_unknown ||
           written.traits[term.operands[k]].has_data;
  };
  return (term.kind == TermKind::advect || term.kind == TermKind::times) &&
         written.traits[id].is_vector && moves(0) && moves(1);
}

bool is_pointwise(const Graph& written, TermId id) {
  const Term& term = written.terms[id];
  if (!term.is_call())
    return term.kind == TermKind::unknown || term.operation().site == Operation::Site::given;
  return !any_of(term.operands, [&](TermId operand) { return !is_pointwise(written, operand); });
}

std::optional<int> explicit_order(const Computation& problem) {
  constexpr int none = -1000;  // of a term with no unknown
  std::vector<int> orders(problem.terms.size(), none);
  bool differentiates = false;
  for (const TermId id : problem.live) {
    if (!problem.traits[id].has_unknown) continue;
    const Term& term = problem.terms[id];
    int own = term.operation().order;
    if (term.kind == TermKind::degree_product)
      own = static_cast<int>(
          std::ceil(std::max(2 * problem.table_of(id).exponent() - order_slack, 0.0)));
    int inner = id < problem.unknowns ? 0 : none;
    for (const TermId operand : term.operands) inner = std::max(inner, orders[operand]);
    orders[id] = term.kind == TermKind::average ? 0 : inner + own;
    differentiates = differentiates || own > 0;
  }
  if (!differentiates) return {};
  int highest = 0;
  for (const TermId root : problem.roots) highest = std::max(highest, orders[root]);
  return highest;
}

// Gravity waves have second derivatives too, but only from one unknown to another.
Diffusion explicit_diffusion(const Discretisation& problem, std::optional<int> order_of_n) {
  if (order_of_n < (problem.has(TermKind::degree_product) ? 1 : 2)) return Diffusion::none;
  const size_t parts = problem.is_complex ? 2 : 1;
  Diffusion found = Diffusion::none;
  for (const SymbolTerm& term : linearise(problem, Wanted::symbol).symbol) {
    const size_t row = term.row / parts;
    const double order =
        2 * (static_cast<double>(term.power) +
             (term.factors.empty() ? 0 : problem.functions->table(term.factors).exponent()));
    if (order < least_fractional_order || (problem.has_vectors() && row != term.column / parts))
      continue;
    const bool is_covered = problem.implicit_order(row) > order + order_slack / 10;
    found = std::max(found, is_covered ? Diffusion::covered : Diffusion::leading);
  }
  return found;
}

}  // namespace

Character character_of(const Discretisation& problem) {
  const Unrolled& written = *problem.unrolled;
  const std::vector<LinearTerm>& linear = written.linear;
  Character found{.has_time = problem.has(TermKind::time) || problem.has(TermKind::data),
                  .has_noise = problem.has(TermKind::noise),
                  .has_means = problem.has(TermKind::average),
                  .has_advection = written.has_vectors(),
                  .is_linear = is_linear_in(problem, &Traits::has_unknown),
                  .is_linear_in_noise = is_linear_in(problem, &Traits::has_noise),
                  .explicit_order = explicit_order(problem)};
  found.has_switches = any_of(problem.live, [&](TermId id) {
    const Term& term = problem.terms[id];
    const Traits& traits = problem.traits[id];
    return (term.is_comparison() || term.operation().shape == Operation::Shape::step) &&
           (traits.has_unknown || (traits.has_data && !traits.is_uniform));
  });
  for (TermId id = 0; id < written.terms.size(); ++id) {
    if (!written.traits[id].has_unknown) continue;
    found.has_advection = found.has_advection || carries(written, id);
    found.has_nonlinear_flux = found.has_nonlinear_flux || is_nonlinear_flux(written, id);
  }
  found.is_as_in_the_paper = written.unknowns == 1 && linear.size() == 1 && linear[0].power == 1 &&
                             linear[0].factors.empty() &&
                             is_pointwise(written, written.sides[0].rest);
  found.has_plain_waves =
      written.has_vectors() &&
      std::all_of(linear.begin(), linear.end(), [&](const LinearTerm& term) {
        return written.is_of_vector(term.row) == written.is_of_vector(term.column) ||
               is_restoring(written, term);
      });
  found.explicit_diffusion = explicit_diffusion(problem, found.explicit_order);
  for (size_t i = 0; i < problem.spatial; ++i) found.keeps_mean.push_back(keeps_mean(problem, i));
  return found;
}

}  // namespace spin::detail
