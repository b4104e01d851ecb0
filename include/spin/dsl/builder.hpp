// Enters explicit trees in a Problem, and tells their nodes which terms they are.
#pragma once

#include <spin/dsl/kernel.hpp>

namespace spin::detail {

/// A problem that is only to be described needs no kernels, which spares compiling them.
enum class Purpose { describe, solve_real, solve_complex };

template <bool IsComplex>
ScalarValue<IsComplex> scalar_value(std::complex<double> z) {
  if constexpr (IsComplex) {
    return {z.real(), z.imag()};
  } else {
    return z.real();
  }
}

/// The `call` of a PointFunction. Calls with the same kinds of operand share one.
template <class Op, class Indices, bool... IsComplex>
struct AtPoint;
template <class Op, std::size_t... I, bool... IsComplex>
struct AtPoint<Op, std::index_sequence<I...>, IsComplex...> {
  static std::complex<double> call(const void* callable, const std::complex<double>* operands) {
    if constexpr (is_user_function<Op>) {
      const auto& f = *static_cast<const typename Op::Callable*>(callable);
      return lane(by_lane(f, scalar_value<IsComplex>(operands[I])...), 0);
    } else {
      return lane(Op{}(scalar_value<IsComplex>(operands[I])...), 0);
    }
  }
};

template <Purpose For, class Unknowns>
struct Builder {
  Problem& problem;

  /// The trees of all the equations, in order.
  template <class... N>
  void set_explicit(N... trees) const {
    const std::initializer_list<TermId> roots{enter(trees)...};
    problem.set_explicit(roots, new_kernel(trees...));
  }

  TermId enter(Zero&) const { return problem.number(0); }

  template <Scalar T>
  TermId enter(Constant<T>& node) const {
    return problem.number(node.value);
  }

  template <int Id>
  TermId enter(Variable<Id>&) const {
    return Unknowns::template position<Id>;
  }

  template <TermKind Kind>
  TermId enter(Symbol<Kind>& node) const {
    return node.term = problem.symbol(Kind);
  }

  template <Scalar T>
  TermId enter(Coefficient<T>& node) const {
    return node.term = problem.field(node.values);
  }

  template <TermKind Kind, class N>
  TermId enter(Call<Transformed<Kind>, N>& call) const {
    N& inner = static_cast<Operand<0, N>&>(call.operands).node;
    const TermId source = enter(inner);
    return call.op.term = problem.transformed(Kind, source, new_kernel(inner));
  }

  template <Pointwise Op, class... N>
  TermId enter(Call<Op, N...>& call) const {
    return enter_call(call.op, call.operands);
  }

  template <class Op, std::size_t... I, class... N>
  TermId enter_call(const Op& op, Operands<std::index_sequence<I...>, N...>& operands) const {
    const void* identity = nullptr;
    PointFunction function;
    if constexpr (is_user_function<Op>) {
      identity = op.identity();
      function.callable = op.f.get();
    }
    if constexpr (For != Purpose::describe) {
      constexpr Reading reading{For == Purpose::solve_complex, true};
      function.call = AtPoint<Op, std::index_sequence<I...>, facts<N, reading>.is_complex...>::call;
    }
    return problem.call(Op::name, {enter(static_cast<Operand<I, N>&>(operands).node)...}, identity,
                        function);
  }

  template <class... N>
  static const Kernel* new_kernel(const N&... trees) {
    if constexpr (For == Purpose::describe) {
      return nullptr;
    } else {
      return new FusedKernel<For == Purpose::solve_complex, Unknowns, N...>(trees...);
    }
  }
};

}  // namespace spin::detail
