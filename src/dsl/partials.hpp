// The derivatives of the pointwise functions.
#pragma once

#include "dsl/coefficient_algebra.hpp"

namespace spin::detail {

/// The map δ → plain δ + conjugate conj(δ). With abs2 or conj, a derivative is linear only over
/// the reals.
struct Slope {
  TermId plain, conjugate;
};

/// Of a call, by one of its operands. It is zero where a function has no finite slope. `where`,
/// `min` and `max` are left to the caller, and conditions have none.
Slope partial(CoefficientAlgebra& algebra, TermId call, std::size_t operand);

/// That of a function with no rule, such as a user's, by differences.
Slope differenced_partial(CoefficientAlgebra& algebra, TermId call, std::size_t operand);

}  // namespace spin::detail
