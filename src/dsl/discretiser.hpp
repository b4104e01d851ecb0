// From terms as they were written to terms that can be computed.
//
// A term is wanted either at the grid's points, as an operand of a product or a function, or as
// modes. A vector's modes are those of its curl and its divergence, and are taken in flux form.
//
// In that form, a first derivative ends abruptly at the Nyquist mode, so it carries the finest
// modes from where a coefficient is small to where it is large. No local preconditioner can follow
// that. So the schemes that linearise N get diffusive fluxes expanded: div(aV) = a div V + ∇a·V.
#pragma once

#include "dsl/discretise.hpp"
#include "dsl/form.hpp"

namespace spin::detail {

struct VectorForm {
  Form curl{}, div{};
};

class Discretiser {
 public:
  Discretiser(Computation& problem, Fluxes fluxes)
      : problem_(problem), algebra_(problem), fluxes_(fluxes) {}

  /// At the grid's points.
  TermId scalar(TermId id);
  Pair vector(TermId id);

  /// As modes.
  Form form(TermId id);
  VectorForm vector_form(TermId id);

  /// What a wave's restoring term takes from this scalar unknown. A vector goes by way of the
  /// grid's points, where the polar filter can act on it.
  Form restoring_form(std::size_t unknown);

 private:
  TermId new_scalar(TermId id);
  Pair new_vector(TermId id);
  Form applied(TermKind kind, const Form& operand);
  const VectorForm& layer_form(TermId id);
  VectorForm mixed(TermId id);
  [[nodiscard]] bool is_mixed_as_modes(const Term& term);
  Pair by_component(const Term& call);
  Pair tangent(const std::vector<TermId>& xyz);
  [[nodiscard]] bool is_diffusive(TermId vector) const;
  VectorForm expanded(const Term& product);
  VectorForm perp(const VectorForm& a);
  VectorForm covariant_derivative(TermId a, TermId b);
  TermId grad(TermId f) { return problem_.add({TermKind::grad, {f}}); }

  Computation& problem_;
  Algebra algebra_;
  Fluxes fluxes_;
  std::map<TermId, TermId> scalars_;
  std::map<TermId, Pair> vectors_;
  std::map<TermId, VectorForm> layer_forms_;
};

}  // namespace spin::detail
