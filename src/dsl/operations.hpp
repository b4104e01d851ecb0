// What the library knows of each kind of term: one row for each.
#pragma once

#include <spin/dsl/problem.hpp>

#include "dsl/panel_kernels.hpp"

namespace spin::detail {

class CoefficientAlgebra;

/// The map δ → plain δ + conjugate conj(δ). With abs2 or conj, a derivative is linear only over
/// the reals.
struct Slope {
  TermId plain, conjugate;
};

struct Operation {
  /// Where a term is computed.
  enum class Site {
    written,     ///< nowhere: discretising rewrites it
    given,       ///< nowhere: it is known at the grid's points
    call,        ///< at the grid's points, from its operands there
    uniform,     ///< as one number for the whole sphere
    modes,       ///< in the panel pass
    components,  ///< there too, but only at the points, since a vector's component has no modes
  };

  /// How a call depends on its operands.
  enum class Shape { general, linear, polynomial, step, comparison, connective };

  /// `sign` times the product of `operators`. The sign is 0 if there is none.
  struct Transpose {
    int sign = 0;
    std::vector<TermKind> operators{};
  };

  TermKind kind;
  const char* name;
  Site site;

  // Of a call.
  Shape shape = Shape::general;
  PointFunction (*loop)(unsigned complex_operands) = nullptr;

  /// By operand k. It is null for a condition, which has none, and for a choice among operands.
  Slope (*derivative)(CoefficientAlgebra& algebra, TermId call, std::size_t k) = nullptr;

  // Of a linear operator, which is its own derivative.
  int order = 0;  ///< how many derivatives it takes
  bool has_mean = true;
  Transpose transpose{};
  PanelKernel (*kernel)(SharedOperators& operators) = nullptr;
};

const Operation& operation_of(TermKind kind);

/// The derivative of a user's callable, by differences.
Slope differenced_slope(CoefficientAlgebra& algebra, TermId call, std::size_t k);

}  // namespace spin::detail
