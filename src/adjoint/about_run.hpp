// What the tangent and the adjoint equations share: a new equation that holds the terms of the
// written one, with a stored run in the place of its unknowns.
#pragma once

#include "adjoint/stored_run.hpp"
#include "dsl/coefficient_algebra.hpp"

namespace spin::detail {

class AboutRun {
 public:
  /// Going backwards, the new equation's t is minus the run's, and its fixed steps count from
  /// `origin`. Its first unknowns are like the run's, and `more` follow them.
  struct Unknown {
    std::string name;
    StateKind kind;
    LayerCount layers;
  };
  AboutRun(StoredRun& run, std::optional<double> backwards_from,
           const std::vector<Unknown>& more = {});

  [[nodiscard]] WrittenEquation& equation() { return *equation_; }
  [[nodiscard]] CoefficientAlgebra& algebra() { return algebra_; }
  /// Once its sides have been set.
  [[nodiscard]] Problem problem() { return Problem(equation_); }

  /// The copy of a written term. It has no `advect`, `jacobian` or `cross`, which are written in
  /// simpler terms.
  [[nodiscard]] TermId copy(TermId written);

  /// Which unknown of the run a copied term is; or which of the written supplies, if it is an
  /// Input.
  [[nodiscard]] std::optional<std::size_t> unknown_at(TermId id) const;
  [[nodiscard]] std::optional<std::size_t> input_at(TermId id) const;
  /// That which gives the parameter of a function of the degree.
  [[nodiscard]] std::optional<std::size_t> parameter_of(TermId id) const;

  /// Whether a copied term depends on an unknown of the run; and on which inputs.
  [[nodiscard]] bool has_state(TermId id);
  [[nodiscard]] const std::set<std::size_t>& inputs_in(TermId id);
  [[nodiscard]] std::size_t layers(TermId id);

  /// Of a pointwise call, by one operand. It is zero in a branch that is not finite, which `where`
  /// passes over.
  [[nodiscard]] Slope slope(TermId call, std::size_t k);
  /// Of a `where`, `min` or `max`: the condition, and the operands if it holds and if it does not.
  struct Choice {
    TermId condition, taken, other;
  };
  [[nodiscard]] std::optional<Choice> choice(TermId call);

  TermId apply(TermKind kind, std::vector<TermId> operands) {
    return equation_->add({kind, std::move(operands)});
  }
  TermId by_degree(const DegreeFunction& function, TermId operand);
  TermId with_matrix(TermKind kind, LayerMatrix matrix, TermId operand);

 private:
  struct Dependence {
    bool has_state = false;
    std::set<std::size_t> inputs{};
    std::size_t layers = 1;
  };

  [[nodiscard]] TermId new_copy(TermId written);
  [[nodiscard]] TermId covariant_derivative(TermId v, TermId w);
  [[nodiscard]] SharedSupply supply_of(const Side& side);
  [[nodiscard]] const Dependence& dependence(TermId id);

  StoredRun& run_;
  const WrittenEquation& written_;
  std::optional<double> backwards_from_;
  std::shared_ptr<WrittenEquation> equation_;
  CoefficientAlgebra algebra_;
  bool has_branches_;
  std::map<TermId, TermId> copies_;
  std::map<TermId, Dependence> dependences_;
};

/// A comparison, a `sign` or a `floor`. Its jump moves with its operands, which no slope shows.
bool is_switch(const Term& term);

}  // namespace spin::detail
