// Enters trees in a Problem, and tells their leaves which terms they are.
#pragma once

#include <spin/dsl/kernel.hpp>
#include <spin/dsl/point_function.hpp>
#include <spin/dsl/remainder.hpp>

namespace spin::detail {

/// A problem that is only to be described needs no code, which spares compiling it.
enum class Purpose { describe, solve_real, solve_complex };

/// With `HasCalculus`, the library puts N together from its operations. Otherwise N is one kernel.
template <Purpose For, class Unknowns, bool HasCalculus>
struct Builder {
  static constexpr bool is_complex = For == Purpose::solve_complex;

  Problem& problem;

  /// The trees of all the equations, in order.
  template <class... N>
  void set_equations(N... trees) const {
    problem.set_equations({enter(trees)...});
    if constexpr (For != Purpose::describe && !HasCalculus)
      problem.set_kernel(
          new FusedKernel<is_complex, Unknowns, Remainder<N>...>(remainder_of<false>(trees)...));
  }

  template <Scalar T>
  TermId enter(Constant<T>& node) const {
    return problem.number(node.value);
  }

  template <int Id, StateKind Kind>
  TermId enter(Variable<Id, Kind>&) const {
    return problem.unknown(Unknowns::template position<Id>);
  }

  template <Coordinate Kind>
  TermId enter(Symbol<Kind>& node) const {
    return node.term = problem.coordinate(Kind);
  }

  template <Scalar T>
  TermId enter(Coefficient<T>& node) const {
    return node.term = problem.field(node.values);
  }

  TermId enter(VectorCoefficient& node) const {
    return problem.vector_field(node.east, node.north);
  }

  TermId enter(Noise& node) const { return problem.noise(node.wavelength, node.seed); }

  template <class Op, class... N>
  TermId enter(Call<Op, N...>& call) const {
    return enter_call(call.op, call.operands);
  }

  template <class Op, std::size_t... I, class... N>
  TermId enter_call(const Op& op, Operands<std::index_sequence<I...>, N...>& operands) const {
    const std::initializer_list<TermId> terms{enter(static_cast<Operand<I, N>&>(operands).node)...};
    if constexpr (Pointwise<Op>) {
      const void* identity = nullptr;
      PointFunction function;
      if constexpr (For != Purpose::describe)
        function =
            point_function<HasCalculus, Op, facts<N, Reading{is_complex, true}>.is_complex...>();
      if constexpr (is_user_function<Op>) {
        identity = op.identity();
        function.callable = op.f;
      }
      return problem.call(Op::name, terms, identity, function);
    } else if constexpr (Op::kind == Calculus::by_degree) {
      return problem.by_degree(op.function, *terms.begin());
    } else {
      return problem.calculus(Op::kind, terms);
    }
  }
};

}  // namespace spin::detail
