// Derivatives and vector calculus. Vectors are tangent to the sphere, and n is its outward normal.
//
// Of fields alone, `grad` and `jacobian` give expressions, and the rest give fields. `lap` and
// `inv_lap` of a Field are in <spin/field/calculus.hpp>.
#pragma once

#include <spin/dsl/functions.hpp>
#include <spin/dsl/sample.hpp>

namespace spin {
namespace detail {

/// Operands that make a call ours.
template <class... T>
concept AnySymbolicOrAnyField = AnySymbolic<T...> || (OneField<T> || ...);

template <class A>
concept VectorExpression = Symbolic<A> && (sample_facts<A>.is_vector);

/// An expression if any operand is symbolic; else its value, on the operands' grid.
template <class Op, class... T>
auto apply_calculus(const Op& op, const T&... operands) {
  if constexpr (AnySymbolic<T...>) {
    return call_expression(op, operands...);
  } else {
    const Grid* grid = nullptr;
    const auto find_grid = [&]<class B>(const B& operand) {
      if constexpr (OneField<B>) grid = &operand.grid();
    };
    (find_grid(operands), ...);
    return sample(*grid, call_expression(op, operands...));
  }
}

}  // namespace detail

// lap         of a vector, this is the Hodge Laplacian, with the eigenvalues -l(l+1)
// inv_lap     ignores the mean of its operand, and has zero mean
// curl, perp  n·(∇ × V) and n × V
// solenoidal  the part with no divergence
// d_lambda    ∂/∂λ; of a vector, that of its east and north
// zonal_mean  the mean along each circle of latitude, likewise
// east, north a vector's components, which are not smooth at a pole unless the vector is zero there
// implicit    moves constant multiples of unknowns, such as `-50*u`, into the linear part
#define SPIN_LINEAR(function, takes, gives, split, order, mean, transpose, kernel, fields) \
  template <class A>                                                                       \
    requires detail::Symbolic<A> || fields                                                 \
  [[nodiscard]] constexpr auto function(const A& a) {                                      \
    return detail::apply_calculus(detail::Operator<detail::TermKind::function>{}, a);      \
  }

SPIN_LINEAR_OPERATORS(SPIN_LINEAR)
#undef SPIN_LINEAR

template <detail::AnySymbolicOrAnyField A>
[[nodiscard]] constexpr auto grad(const A& a) {
  return detail::call_expression(detail::Operator<detail::TermKind::grad>{}, a);
}

/// The tangential part of the Cartesian vector (a, b, c). Of numbers alone, it is an expression.
template <class A, class B, class C>
[[nodiscard]] constexpr auto tangent(const A& a, const B& b, const C& c) {
  constexpr detail::Operator<detail::TermKind::tangent> op;
  if constexpr (detail::AnySymbolicOrAnyField<A, B, C>) {
    return detail::apply_calculus(op, a, b, c);
  } else {
    return detail::call_expression(op, a, b, c);
  }
}

template <class A, class B>
  requires detail::AnySymbolicOrAnyField<A, B>
[[nodiscard]] constexpr auto dot(const A& a, const B& b) {
  return detail::apply_calculus(detail::Operator<detail::TermKind::dot>{}, a, b);
}

/// The vector with these components. Of numbers alone, it is an expression.
template <class A, class B>
[[nodiscard]] constexpr auto east_north(const A& a, const B& b) {
  constexpr detail::Operator<detail::TermKind::east_north> op;
  if constexpr (detail::AnySymbolicOrAnyField<A, B>) {
    return detail::apply_calculus(op, a, b);
  } else {
    return detail::call_expression(op, a, b);
  }
}

/// |V|²
template <detail::AnySymbolicOrField A>
  requires detail::VectorExpression<A>
[[nodiscard]] auto abs2(const A& a) {
  return dot(a, a);
}

/// |V|
template <detail::AnySymbolicOrField A>
  requires detail::VectorExpression<A>
[[nodiscard]] auto abs(const A& a) {
  return sqrt(dot(a, a));
}

/// n·(V × W)
template <class A, class B>
  requires detail::AnySymbolicOrAnyField<A, B>
[[nodiscard]] constexpr auto cross(const A& a, const B& b) {
  return detail::apply_calculus(detail::Operator<detail::TermKind::cross>{}, a, b);
}

/// V·∇e: of a scalar, or covariantly of a vector.
template <class A, class B>
  requires detail::AnySymbolicOrAnyField<A, B>
[[nodiscard]] constexpr auto advect(const A& velocity, const B& e) {
  return detail::apply_calculus(detail::Operator<detail::TermKind::advect>{}, velocity, e);
}

/// n·(∇a × ∇b)
template <class A, class B>
  requires detail::AnySymbolicOrAnyField<A, B>
[[nodiscard]] constexpr auto jacobian(const A& a, const B& b) {
  return detail::call_expression(detail::Operator<detail::TermKind::jacobian>{}, a, b);
}

}  // namespace spin
