#include "adjoint/tangent_equation.hpp"

#include <algorithm>

#include "adjoint/about_run.hpp"

namespace spin::detail {
namespace {

class ForwardMode {
 public:
  explicit ForwardMode(AboutRun& about)
      : about_(about), graph_(about.equation()), c_(about.algebra()) {}

  // The change in a copied term; or the number 0.
  TermId change(TermId id) {
    if (!about_.has_state(id)) return c_.number(0);
    const auto known = changes_.find(id);
    return known != changes_.end() ? known->second : changes_[id] = new_change(id);
  }

 private:
  TermId new_change(TermId id) {
    if (const auto unknown = about_.unknown_at(id)) return graph_.sides[*unknown].unknown;
    Term term = graph_.terms[id];
    if (const auto choice = about_.choice(id)) {
      const TermId taken = change(choice->taken);
      return c_.where(choice->condition, taken, change(choice->other));
    }
    TermId sum = c_.number(0);
    if (term.is_call() || term.kind == TermKind::dot) {
      for (size_t k = 0; k < term.operands.size(); ++k) sum = c_.plus(sum, by_operand(id, k));
      return sum;
    }
    // Any other operator is linear in all its operands together.
    for (TermId& operand : term.operands) operand = change(operand);
    const auto is_zero = [&](TermId operand) { return graph_.is_zero(operand); };
    return std::all_of(term.operands.begin(), term.operands.end(), is_zero) ? sum
                                                                            : graph_.add(term);
  }

  TermId by_operand(TermId id, size_t k) {
    const std::vector<TermId> operands = graph_.terms[id].operands;
    const TermId inner = change(operands[k]);
    if (graph_.is_zero(inner)) return inner;
    if (graph_.is(id, TermKind::dot)) return about_.apply(TermKind::dot, {operands[1 - k], inner});
    const auto [plain, conjugate] = about_.slope(id, k);
    const TermId first = c_.times(plain, inner);
    return graph_.is_zero(conjugate) ? first : c_.plus(first, c_.times(conjugate, c_.conj(inner)));
  }

  AboutRun& about_;
  WrittenEquation& graph_;
  CoefficientAlgebra& c_;
  std::map<TermId, TermId> changes_;
};

}  // namespace

Problem tangent_equation(StoredRun& run) {
  AboutRun about(run, {});
  ForwardMode forward(about);
  for (const Side& side : run.written().sides) {
    about.equation().sides[side.group].linear = forward.change(about.copy(side.linear));
    about.equation().sides[side.group].rest = forward.change(about.copy(side.rest));
  }
  return about.problem();
}

}  // namespace spin::detail
