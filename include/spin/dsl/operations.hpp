// The table of operations. The templates expand the columns that the user's file needs, and
// src/dsl/operations.cpp expands the rest, and adds the rows of arithmetic and of its own terms.
#pragma once

// clang-format off

/// The pointwise functions of one operand `a`.
///
/// takes       `Value` if it may be complex, or else `Real`
/// shape       linear, polynomial, general, or step if it is constant between jumps
/// value       on a real or a complex number, or a pack of them
/// derivative  in terms of `a` and the value `f`. One that is not holomorphic gives {p, q}, for
///             the map δ → p δ + q conj(δ). `finite(x)` is zero where x is not finite.
#define SPIN_FUNCTIONS(ROW)                                                                      \
  /*  name   takes  shape       value                    derivative */                           \
  ROW(abs2,  Value, polynomial, math::abs2(a),           {conj(a), a})                           \
  ROW(abs,   Value, general,    math::abs(a),            {conj(finite(a/f))/2, finite(a/f)/2})   \
  ROW(real,  Value, linear,     math::real(a),           {number(0.5), number(0.5)})             \
  ROW(imag,  Value, linear,     math::imag(a),           {number({0, -0.5}), number({0, 0.5})})  \
  ROW(conj,  Value, linear,     math::conj(a),           {number(0), number(1)})                 \
  ROW(exp,   Value, general,    math::exp(a),            f)                                      \
  ROW(sqrt,  Value, general,    SPIN_STANDARD(sqrt, a),  finite(0.5/f))                          \
  ROW(log,   Value, general,    SPIN_STANDARD(log, a),   1/a)                                    \
  ROW(sin,   Value, general,    SPIN_STANDARD(sin, a),   cos(a))                                 \
  ROW(cos,   Value, general,    SPIN_STANDARD(cos, a),   -sin(a))                                \
  ROW(tan,   Value, general,    SPIN_STANDARD(tan, a),   1 + f*f)                                \
  ROW(sinh,  Value, general,    SPIN_STANDARD(sinh, a),  cosh(a))                                \
  ROW(cosh,  Value, general,    SPIN_STANDARD(cosh, a),  sinh(a))                                \
  ROW(tanh,  Value, general,    SPIN_STANDARD(tanh, a),  1 - f*f)                                \
  ROW(asin,  Value, general,    SPIN_STANDARD(asin, a),  finite(1/sqrt(1 - a*a)))                \
  ROW(acos,  Value, general,    SPIN_STANDARD(acos, a),  finite(-1/sqrt(1 - a*a)))               \
  ROW(atan,  Value, general,    SPIN_STANDARD(atan, a),  1/(1 + a*a))                            \
  ROW(erf,   Real,  general,    SPIN_STANDARD(erf, a),   2*inv_sqrtpi*exp(-a*a))                 \
  ROW(erfc,  Real,  general,    SPIN_STANDARD(erfc, a),  -2*inv_sqrtpi*exp(-a*a))                \
  ROW(expm1, Real,  general,    SPIN_STANDARD(expm1, a), exp(a))                                 \
  ROW(log1p, Real,  general,    SPIN_STANDARD(log1p, a), 1/(1 + a))                              \
  ROW(floor, Real,  step,       SPIN_STANDARD(floor, a), number(0))                              \
  ROW(sign,  Real,  step,       math::sign(a),           number(0))

/// Those of two real operands, `a` and `b`. Their derivatives are in src/dsl/operations.cpp.
#define SPIN_FUNCTIONS_OF_TWO(ROW)                                                               \
  ROW(min,   math::min(a, b))                                                           \
  ROW(max,   math::max(a, b))                                                           \
  ROW(atan2, SPIN_STANDARD(atan2, a, b))                                                \
  ROW(hypot, SPIN_STANDARD(hypot, a, b))

/// The linear operators of one operand. Each row also makes the function that users call.
///
/// takes, gives, split   see `Signature`
/// order      how many derivatives it takes
/// mean       whether its result can have a mean
/// transpose  in L²: a sign, and the operators to apply, outermost first
/// kernel     what applies it to the modes of a scalar, from src/dsl/panel_kernels.hpp. One that
///            has none is rewritten in terms of others, by src/dsl/discretise.cpp.
/// fields     the fields that the function takes directly, to give a field
#define SPIN_LINEAR_OPERATORS(ROW)                                                                                         \
  /*  name        takes    gives   split    order  mean   transpose            kernel            fields */                 \
  ROW(lap,        any,     same,   stiff,    2,    false, (+1, lap),           laplacian_kernel, (std::same_as<A, VectorField>)) \
  ROW(inv_lap,    any,     same,   stops,   -2,    false, (+1, inv_lap),       inverse_kernel,   (std::same_as<A, VectorField>)) \
  ROW(div,        vectors, scalar, stiff,    1,    false, (-1, grad),          nullptr,          detail::OneField<A>)      \
  ROW(curl,       vectors, scalar, stiff,    1,    false, (-1, perp, grad),    nullptr,          detail::OneField<A>)      \
  ROW(perp,       vectors, vector, passes,   0,    false, (-1, perp),          nullptr,          detail::is_field<A>)      \
  ROW(solenoidal, vectors, vector, passes,   0,    false, (+1, solenoidal),    nullptr,          detail::OneField<A>)      \
  ROW(d_lambda,   any,     same,   stops,    1,    false, (-1, d_lambda),      d_lambda_kernel,  detail::OneField<A>)      \
  ROW(zonal_mean, any,     same,   stops,    0,    true,  (+1, zonal_mean),    zonal_kernel,     detail::OneField<A>)      \
  ROW(east,       vectors, scalar, stops,    0,    true,  (0),                 nullptr,          detail::OneField<A>)      \
  ROW(north,      vectors, scalar, stops,    0,    true,  (0),                 nullptr,          detail::OneField<A>)      \
  ROW(implicit,   any,     same,   stiff,    0,    true,  (+1, implicit),      nullptr,          false)

/// The other operators, whose functions are written out in derivatives.hpp, nonlocal.hpp and
/// layers.hpp. Those of several operands or of layers have no transpose of their own, and that of
/// by_degree conjugates its function.
#define SPIN_OTHER_OPERATORS(ROW)                                                               \
  ROW(grad,      scalars,      vector, stiff, 1, false, (-1, div),       nullptr, false)        \
  ROW(by_degree, any,          same,   stiff, 0, true,  (+1, by_degree), nullptr, false)        \
  ROW(mean,      scalars,      number, stops, 0, true,  (+1, mean),      nullptr, false)        \
  ROW(integral,  scalars,      number, stops, 0, true,  (+1, integral),  nullptr, false)        \
  ROW(tangent,   scalars,      vector, stops, 0, false, (0),             nullptr, false)        \
  ROW(east_north, scalars,     vector, stops, 0, false, (0),             nullptr, false)        \
  ROW(across,    any,          same,  passes, 0, true,  (0),             nullptr, false)        \
  ROW(layer,     any,          same,  passes, 0, true,  (0),             nullptr, false)        \
  ROW(layered_helmholtz, any,  same,   stops, -2, true, (0),             nullptr, false)        \
  ROW(dot,       vectors,      scalar, stops, 0, true,  (0),             nullptr, false)        \
  ROW(cross,     vectors,      scalar, stops, 0, true,  (0),             nullptr, false)        \
  ROW(jacobian,  scalars,      scalar, stops, 1, false, (0),             nullptr, false)        \
  ROW(advect,    vector_first, same,   stops, 1, true,  (0),             nullptr, false)

#define SPIN_NAME_OF_ROW(name, ...) name,

namespace spin::detail {

enum class TermKind {
  unknown, global, vector_unknown, vector_field, number, coordinate, time, field, noise, supplied,
  plus, minus, times, over, negate, power, whole_power, where, callable,
  less, at_most, greater, at_least, both, either, opposite,
  SPIN_FUNCTIONS(SPIN_NAME_OF_ROW)
  SPIN_FUNCTIONS_OF_TWO(SPIN_NAME_OF_ROW)
  SPIN_LINEAR_OPERATORS(SPIN_NAME_OF_ROW)
  SPIN_OTHER_OPERATORS(SPIN_NAME_OF_ROW)

  // The library makes these itself. src/dsl/operations.cpp says what each is.
  slot, data, mix, finite, dot_of_parts, cross_of_parts, difference_quotient, average, staged, component,
  flux_curl, flux_div, without_mean, sum, degree_product, spread, eastward, northward,
  count
};
// clang-format on

/// What the templates must know of an operator.
struct Signature {
  enum class Takes { scalars, vectors, any, vector_first };
  enum class Gives { scalar, vector, number, same /* as its last operand */ };

  /// Whether the split stops at it, passes through it, or passes through it and then takes any
  /// unknown that it reaches into the linear part.
  enum class Split { stops, passes, stiff };

  Takes takes = Takes::scalars;
  Gives gives = Gives::scalar;
  Split split = Split::stops;
};

constexpr Signature signature_of(TermKind kind) {
#define SPIN_SIGNATURE(name, takes, gives, split, ...) \
  if (kind == TermKind::name)                          \
    return {Signature::Takes::takes, Signature::Gives::gives, Signature::Split::split};
  SPIN_LINEAR_OPERATORS(SPIN_SIGNATURE)
  SPIN_OTHER_OPERATORS(SPIN_SIGNATURE)
#undef SPIN_SIGNATURE
  return {};
}

}  // namespace spin::detail
