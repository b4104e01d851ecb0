// The split of a right-hand side. The tree's type decides which terms are linear, and the type of
// the explicit remainder. Only the values of the coefficients are left for run time.
#pragma once

#include <spin/dsl/nodes.hpp>

namespace spin::detail {

/// The unknowns of a system, in the order of its equations.
template <int... Ids>
struct Order {
  template <int Id>
  static constexpr std::size_t position = [] {
    std::size_t before = 0;
    static_cast<void>(((Id != Ids && ++before != 0) && ...));
    return before;
  }();
};

/// Where a subtree stands: its value is multiplied by `scale` Δ^power in equation `row`.
struct Place {
  Problem* problem;
  std::size_t row, power = 0;
  std::complex<double> scale = 1;

  [[nodiscard]] Place times(std::complex<double> c) const {
    return {problem, row, power, scale * c};
  }
  [[nodiscard]] Place inside_lap() const { return {problem, row, power + 1, scale}; }
};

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

/// Adds the tree's linear terms to the problem, and returns the rest. A bare unknown is linear
/// only if `Stiff`: under lap or implicit.
template <class Unknowns, bool Stiff, class N>
N split(const N& node, const Place&) {
  return node;
}

template <class Unknowns, bool Stiff, int Id>
requires Stiff Zero split(const Variable<Id>&, const Place& place) {
  place.problem->add_linear(place.row, Unknowns::template position<Id>, place.power, place.scale);
  return {};
}

template <class Unknowns, bool Stiff, class Op, class... N>
requires distributes<Call<Op, N...>>
auto split(const Call<Op, N...>& call, const Place& place) {
  const auto& a = operand<0>(call.operands);
  if constexpr (std::same_as<Op, Implicit>) {
    return split<Unknowns, true>(a, place);
  } else if constexpr (std::same_as<Op, Lap>) {
    return rebuild(call.op, split<Unknowns, true>(a, place.inside_lap()));
  } else if constexpr (std::same_as<Op, Negate>) {
    return rebuild(call.op, split<Unknowns, Stiff>(a, place.times(-1)));
  } else {
    const auto& b = operand<1>(call.operands);
    if constexpr (std::same_as<Op, Add> || std::same_as<Op, Subtract>) {
      const auto left = split<Unknowns, Stiff>(a, place);
      return rebuild_sum<Op>(
          left, split<Unknowns, Stiff>(b, place.times(std::same_as<Op, Add> ? 1 : -1)));
    } else if constexpr (std::same_as<Op, Divide>) {
      return rebuild(call.op, split<Unknowns, Stiff>(a, place.times(1.0 / b.value)), b);
    } else if constexpr (is_constant<std::remove_cvref_t<decltype(b)>>) {
      return rebuild(call.op, split<Unknowns, Stiff>(a, place.times(b.value)), b);
    } else {
      return rebuild(call.op, a, split<Unknowns, Stiff>(b, place.times(a.value)));
    }
  }
}

}  // namespace spin::detail
