// What is left of a right-hand side without its linear part, as a tree. If that is pointwise, it
// becomes the fused kernel. src/dsl/split.cpp finds the linear part itself, by the same rules.
#pragma once

#include <spin/dsl/facts.hpp>

namespace spin::detail {

/// `op(operands...)`, simplified where the split has left a Zero.
template <class Op, class... N>
auto rebuild(const Op& op, const N&... operands) {
  if constexpr ((std::same_as<N, Zero> || ...)) {
    return Zero{};
  } else {
    return make_call(op, operands...);
  }
}

template <class Op, class A, class B>
auto rebuild_sum(const A& a, const B& b) {
  if constexpr (std::same_as<B, Zero>) {
    return a;
  } else if constexpr (!std::same_as<A, Zero>) {
    return make_call(Op{}, a, b);
  } else if constexpr (std::same_as<Op, Add>) {
    return b;
  } else {
    return make_call(Negate{}, b);
  }
}

/// A bare unknown is linear only if `Stiff`: under lap or implicit.
template <bool Stiff, class N>
N remainder_of(const N& node) {
  return node;
}

template <bool Stiff, int Id>
  requires Stiff
Zero remainder_of(const Variable<Id>&) {
  return {};
}

template <bool Stiff, class Op, class... N>
  requires distributes<Call<Op, N...>> &&
           (Pointwise<Op> || std::same_as<Op, Lap> || std::same_as<Op, Implicit>)
auto remainder_of(const Call<Op, N...>& call) {
  const auto& a = operand<0>(call.operands);
  if constexpr (std::same_as<Op, Implicit>) {
    return remainder_of<true>(a);
  } else if constexpr (sizeof...(N) == 1) {
    return rebuild(call.op, remainder_of < Stiff || std::same_as < Op, Lap >> (a));
  } else if constexpr (std::same_as<Op, Add> || std::same_as<Op, Subtract>) {
    return rebuild_sum<Op>(remainder_of<Stiff>(a), remainder_of<Stiff>(operand<1>(call.operands)));
  } else {
    return rebuild(call.op, remainder_of<Stiff>(a), remainder_of<Stiff>(operand<1>(call.operands)));
  }
}

template <class N>
using Remainder = decltype(remainder_of<false>(std::declval<const N&>()));

}  // namespace spin::detail
