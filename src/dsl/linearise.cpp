// Forward differentiation. Each run of pointwise operations collapses to one coefficient for each
// term that it reads, so the tangent's kernels only multiply and add.
#include "dsl/linearise.hpp"

#include "dsl/mix.hpp"

#include <algorithm>

namespace spin::detail {
namespace {

using std::size_t;

// The symbol needs a field for each pair of layers that it couples. So it follows a mix of more
// operands than this through its largest weight alone.
constexpr size_t most_mixed_in_symbol = 8;

class Differentiator {
 public:
  explicit Differentiator(Linearised& result)
      : base_(result.base),
        tangent_(result.tangent),
        has_time_(result.has_time),
        c_(base_),
        linear_(tangent_),
        zero_{c_.number(0), c_.number(0)} {}

  // The tangent's term for one that comes from modes; or the number 0.
  TermId modes(TermId id) {
    const auto known = modes_.find(id);
    return known != modes_.end() ? known->second : modes_[id] = new_modes(id);
  }

  // The same for the mean of any term. Frozen coefficients are fields, even if they are uniform.
  TermId uniform(TermId id) {
    const bool is_average = base_.terms[id].kind == TermKind::average;
    return is_average ? modes(id) : staged(TermKind::average, form(id));
  }

  std::map<TermId, LinearForm> staged_forms;

 private:
  TermId new_modes(TermId id) {
    Term term = base_.terms[id];
    if (!base_.traits[id].changes()) return tangent_.number(0);
    if (id < base_.unknowns) return id;
    if (term.kind == TermKind::spread) {
      term.operands[0] = uniform(term.operands[0]);
      return tangent_.is_zero(term.operands[0]) ? term.operands[0] : tangent_.add(term);
    }
    if (term.kind == TermKind::average && term.operands[0] >= base_.unknowns)
      return uniform(term.operands[0]);
    if (term.is_staged()) return staged(term.kind, form(term.operands[0]));
    for (TermId& operand : term.operands) operand = modes(operand);
    auto* weights = std::get_if<Term::Weights>(&term.detail);
    for (size_t i = term.operands.size(); weights != nullptr && i-- > 0;) {
      if (!tangent_.is_zero(term.operands[i])) continue;
      term.operands.erase(term.operands.begin() + static_cast<std::ptrdiff_t>(i));
      weights->erase(weights->begin() + static_cast<std::ptrdiff_t>(i));
    }
    const bool vanishes = std::all_of(term.operands.begin(), term.operands.end(),
                                      [&](TermId operand) { return tangent_.is_zero(operand); });
    return vanishes ? tangent_.number(0) : tangent_.add(term);
  }

  TermId total_of(const LinearForm& sum) {
    TermId total = tangent_.number(0);
    for (const auto& [leaf, slope] : sum) {
      total = linear_.plus(total, linear_.times(frozen(slope.plain), leaf));
      if (!base_.is_zero(slope.conjugate))
        total = linear_.plus(total, linear_.times(frozen(slope.conjugate), linear_.conj(leaf)));
    }
    return total;
  }

  TermId staged(TermKind kind, const LinearForm& sum) {
    const TermId total = total_of(sum);
    if (tangent_.is_zero(total)) return total;
    const TermId id = tangent_.add({kind, {total}});
    staged_forms[id] = sum;
    return id;
  }

  // A mix stays one in the tangent. To collapse it would take a coefficient for each pair of
  // layers.
  LinearForm mixed(const Term& term) {
    const MixRow& row = row_of(term);
    const auto largest =
        std::max_element(row.weights.begin(), row.weights.end(),
                         [](double a, double b) { return std::abs(a) < std::abs(b); });
    std::vector<TermId> totals;
    LinearForm sum;
    for (const double& weight : row.weights) {
      const TermId operand = term.operands[totals.size()];
      if (!totals_.contains(operand)) totals_[operand] = total_of(form(operand));
      totals.push_back(totals_[operand]);
      if (row.weights.size() > most_mixed_in_symbol && &weight != &*largest) continue;
      for (const auto& [leaf, slope] : form(operand)) {
        Slope& total = sum.try_emplace(leaf, zero_).first->second;
        total = added(c_, total, composed(c_, {c_.number(weight), zero_.conjugate}, slope));
      }
    }
    const TermId id = add_mix(tangent_, row, totals);
    if (tangent_.is_zero(id)) return {};
    if (tangent_.terms[id].is_call()) staged_forms[id] = sum;
    return {{id, {c_.number(1), zero_.conjugate}}};
  }

  TermId frozen(TermId coefficient) {
    if (const auto value = base_.value(coefficient)) return linear_.number(*value);
    const Term::Index slot{base_.sample(c_.finite(coefficient)), c_.is_complex(coefficient)};
    return tangent_.add({TermKind::slot, {}, slot});
  }

  LinearForm form(TermId id) {
    const auto known = forms_.find(id);
    return known != forms_.end() ? known->second : forms_[id] = new_form(id);
  }

  LinearForm new_form(TermId id) {
    const Term term = base_.terms[id];
    const Slope one{c_.number(1), zero_.conjugate};
    if (!base_.traits[id].changes()) return {};
    if (term.kind == TermKind::time)
      return has_time_ ? LinearForm{{tangent_.add(term), one}} : LinearForm{};
    if (term.kind == TermKind::data) {
      if (!has_time_) return {};
      Term::Data rate = term.get<Term::Data>();
      rate.is_rate = true;
      return {{tangent_.add({TermKind::time, {}, Coordinate::t}),
               {base_.add({TermKind::data, {}, rate}), zero_.conjugate}}};
    }
    if (term.kind == TermKind::mix) return mixed(term);
    if (!term.is_call())
      return tangent_.is_zero(modes(id)) ? LinearForm{} : LinearForm{{modes(id), one}};

    const auto& x = term.operands;
    const auto is_ordered = [&] { return Algebra(base_).call(TermKind::at_most, x); };
    if (term.kind == TermKind::where) return chosen(x[0], x[1], x[2]);
    if (term.kind == TermKind::min) return chosen(is_ordered(), x[0], x[1]);
    if (term.kind == TermKind::max) return chosen(is_ordered(), x[1], x[0]);
    const auto derivative = term.operation().derivative;
    LinearForm sum;
    for (size_t k = 0; derivative != nullptr && k < x.size(); ++k) {
      const LinearForm of_operand = form(x[k]);
      const Slope outer = of_operand.empty() ? zero_ : derivative(c_, id, k);
      for (const auto& [leaf, inner] : of_operand) {
        Slope slope = composed(c_, outer, inner);
        if (!tangent_.traits[leaf].is_complex)
          slope = {c_.plus(slope.plain, slope.conjugate), zero_.conjugate};
        Slope& total = sum.try_emplace(leaf, zero_).first->second;
        total = added(c_, total, slope);
      }
    }
    return sum;
  }

  // The branch that is not taken may be NaN, so it is never multiplied by zero.
  LinearForm chosen(TermId condition, TermId taken, TermId other) {
    LinearForm a = form(taken), b = form(other);
    for (const auto& entry : b) a.try_emplace(entry.first, zero_);
    for (auto& [leaf, slope] : a) {
      const Slope second = b.try_emplace(leaf, zero_).first->second;
      slope = {c_.where(condition, slope.plain, second.plain),
               c_.where(condition, slope.conjugate, second.conjugate)};
    }
    return a;
  }

  Computation &base_, &tangent_;
  bool has_time_;
  CoefficientAlgebra c_, linear_;
  Slope zero_;
  std::map<TermId, TermId> modes_, totals_;
  std::map<TermId, LinearForm> forms_;
};

}  // namespace

Slope composed(CoefficientAlgebra& c, Slope outer, Slope inner) {
  const auto sum = [&](TermId same, TermId turned) {
    const TermId first = c.times(outer.plain, same);
    if (c.graph().is_zero(outer.conjugate)) return first;
    return c.plus(first, c.times(outer.conjugate, c.conj(turned)));
  };
  return {sum(inner.plain, inner.conjugate), sum(inner.conjugate, inner.plain)};
}

Slope added(CoefficientAlgebra& c, Slope a, Slope b) {
  return {c.plus(a.plain, b.plain), c.plus(a.conjugate, b.conjugate)};
}

Linearised linearise(const Computation& problem, Wanted wanted) {
  Linearised result{problem.with_terms(problem.terms.size()),
                    problem.with_terms(problem.unknowns),
                    {},
                    std::none_of(problem.live.begin(), problem.live.end(), [&](TermId id) {
                      return (problem.is(id, TermKind::callable) ||
                              problem.is(id, TermKind::difference_quotient)) &&
                             problem.traits[id].has_t;
                    })};
  Computation& base = result.base;
  Differentiator differentiator(result);
  for (const TermId root : problem.roots) {
    const bool is_global = result.tangent.roots.size() >= problem.spatial;
    result.tangent.roots.push_back(is_global ? differentiator.uniform(root)
                                             : differentiator.modes(root));
  }
  result.tangent.find_live_terms();

  if (wanted == Wanted::symbol) base.sampled.clear();
  CoefficientAlgebra algebra(base);
  result.symbol = symbol_of(result.tangent, differentiator.staged_forms, algebra);
  for (const SymbolTerm& term : result.symbol) {
    if (!base.is_number(term.coefficient)) base.sample(term.coefficient);
  }
  base.find_live_terms();
  return result;
}

}  // namespace spin::detail
