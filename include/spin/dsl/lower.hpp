// From a YAP expression to plain nodes, once.
#pragma once

#include <spin/dsl/expression.hpp>

namespace spin::detail {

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
                               [](const auto&... parts) { return make_call(lower(parts)...); });
  } else {
    return make_call(OperatorOf<Kind>{}, lower(yap::left(expression)),
                     lower(yap::right(expression)));
  }
}

/// The tree of an expression, a number or a field.
template <class T>
using Lowered = decltype(lower(as_expression(std::declval<const T&>())));

}  // namespace spin::detail
