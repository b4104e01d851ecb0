// The derivative of a discretised problem's N, as two more problems.
#pragma once

#include <map>

#include "dsl/coefficient_algebra.hpp"
#include "dsl/computation.hpp"

namespace spin::detail {

/// `coefficient` Δ^power times `factors`, from one real part of the state to another.
struct SymbolTerm {
  std::size_t row, column, power;
  TermId coefficient;  ///< of the base
  Factors factors;
};

/// A sum of slopes, each applied to a term that a kernel reads.
using LinearForm = std::map<TermId, Slope>;

struct Linearised {
  /// Its unknowns are the state. It samples the coefficients of the other two.
  Computation base;

  /// Its unknowns are a change in the state, its `t` is a change in time, and its roots are the
  /// change in N. It is linear, and its coefficients are slots: slot i is sample i of the base.
  Computation tangent;

  /// What the tangent does to a short wave about each point, averaged over the wave's direction.
  /// That keeps reactions and diffusion, and drops advection.
  std::vector<SymbolTerm> symbol;

  /// If a callable depends on t, the tangent does not, since no time may be tried beyond a step.
  bool has_time = true;
};

/// For the symbol alone, the base samples less.
enum class Wanted { symbol, tangent };
Linearised linearise(const Computation& problem, Wanted wanted);

/// The composition `outer(inner(δ))`, and the sum.
Slope composed(CoefficientAlgebra& algebra, Slope outer, Slope inner);
Slope added(CoefficientAlgebra& algebra, Slope a, Slope b);

/// `forms` are those of the tangent's staged terms and mixes, with coefficients in the base.
std::vector<SymbolTerm> symbol_of(const Computation& tangent,
                                  const std::map<TermId, LinearForm>& forms,
                                  CoefficientAlgebra& base);

}  // namespace spin::detail
