// From a YAP expression to plain nodes, once. Vector calculus is expanded on the way, by
// linearity and div(aV) = a div V + ∇a·V, until only scalars are left.
#pragma once

#include <spin/dsl/expression.hpp>

namespace spin::detail {

/// Gradients, and their sums and scalar multiples.
template <class N>
inline constexpr bool is_vector = false;
template <class A>
inline constexpr bool is_vector<Call<Grad, A>> = true;
template <class A>
inline constexpr bool is_vector<Call<Negate, A>> = is_vector<A>;
template <class A, class B>
inline constexpr bool is_vector<Call<Add, A, B>> = is_vector<A>&& is_vector<B>;
template <class A, class B>
inline constexpr bool is_vector<Call<Subtract, A, B>> = is_vector<A>&& is_vector<B>;
template <class A, class B>
inline constexpr bool is_vector<Call<Multiply, A, B>> = is_vector<A> != is_vector<B>;
template <class A, class B>
inline constexpr bool is_vector<Call<Divide, A, B>> = is_vector<A> && !is_vector<B>;

/// Rewrites a vector by linearity: `gradient(b)` for grad(b), and `scaled(a, V)` for aV.
template <class Op, class... N>
auto expand(const Call<Op, N...>& vector, const auto& gradient, const auto& scaled) {
  const auto& first = operand<0>(vector.operands);
  if constexpr (std::same_as<Op, Grad>) {
    return gradient(first);
  } else if constexpr (std::same_as<Op, Negate>) {
    return make_call(Negate{}, expand(first, gradient, scaled));
  } else {
    const auto& second = operand<1>(vector.operands);
    if constexpr (std::same_as<Op, Add> || std::same_as<Op, Subtract>) {
      return make_call(Op{}, expand(first, gradient, scaled), expand(second, gradient, scaled));
    } else if constexpr (!is_vector<std::remove_cvref_t<decltype(first)>>) {
      return scaled(first, second);
    } else if constexpr (std::same_as<Op, Multiply>) {
      return scaled(second, first);
    } else if constexpr (is_constant<std::remove_cvref_t<decltype(second)>>) {
      return scaled(Constant<decltype(second.value)>{1.0 / second.value}, first);
    } else {
      return scaled(make_call(Divide{}, Constant<double>{1}, second), first);
    }
  }
}

/// Dot or Jacobian of the gradients of a and b.
template <class Op, class A, class B>
auto of_gradients(const A& a, const B& b) {
  constexpr Transformed<TermKind::south> south;
  constexpr Transformed<TermKind::east> east;
  return make_call(Op{}, make_call(south, a), make_call(east, a), make_call(south, b),
                   make_call(east, b));
}

/// ∇a·V
template <class A, class V>
auto slope_along(const A& a, const V& vector) {
  return expand(
      vector, [&](const auto& b) { return of_gradients<Dot>(a, b); },
      [&](const auto& c, const auto& rest) {
        return make_call(Multiply{}, c, slope_along(a, rest));
      });
}

template <class U, class V>
auto dot_of(const U& left, const V& right) {
  return expand(
      left, [&](const auto& a) { return slope_along(a, right); },
      [&](const auto& c, const auto& rest) {
        return make_call(Multiply{}, c, dot_of(rest, right));
      });
}

template <class V>
auto div_of(const V& vector) {
  return expand(
      vector, [](const auto& b) { return make_call(Lap{}, b); },
      []<class A>(const A& a, const auto& rest) {
        if constexpr (is_constant<A>) {
          return make_call(Multiply{}, a, div_of(rest));
        } else {
          return make_call(Add{}, make_call(Multiply{}, a, div_of(rest)), slope_along(a, rest));
        }
      });
}

template <class Op, class... N>
auto lower_call(const Op& op, const N&... operands) {
  if constexpr (std::same_as<Op, Jacobian>) {
    return of_gradients<Jacobian>(operands...);
  } else if constexpr (!std::same_as<Op, Dot> && !std::same_as<Op, Div>) {
    return make_call(op, operands...);
  } else if constexpr (!(is_vector<N> && ...)) {
    return Faulty<Fault::needs_grad>{};
  } else if constexpr (std::same_as<Op, Dot>) {
    return dot_of(operands...);
  } else {
    return div_of(operands...);
  }
}

template <expr_kind Kind>
using OperatorOf = std::conditional_t<
    Kind == expr_kind::plus, Add,
    std::conditional_t<Kind == expr_kind::minus, Subtract,
                       std::conditional_t<Kind == expr_kind::multiplies, Multiply, Divide>>>;

template <expr_kind Kind, class Tuple>
auto lower(const Expression<Kind, Tuple>& expression) {
  namespace yap = boost::yap;
  if constexpr (Kind == expr_kind::terminal) {
    return yap::value(expression);
  } else if constexpr (Kind == expr_kind::negate) {
    return make_call(Negate{}, lower(yap::get_c<0>(expression)));
  } else if constexpr (Kind == expr_kind::call) {
    return boost::hana::unpack(expression.elements,
                               [](const auto&... parts) { return lower_call(lower(parts)...); });
  } else {
    return make_call(OperatorOf<Kind>{}, lower(yap::left(expression)),
                     lower(yap::right(expression)));
  }
}

/// The tree of an expression, a number or a field.
template <class T>
using Lowered = decltype(lower(as_expression(std::declval<const T&>())));

}  // namespace spin::detail
