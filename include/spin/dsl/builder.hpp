// Enters trees in a Problem, and tells their leaves which terms they are.
#pragma once

#include <spin/dsl/kernel.hpp>
#include <spin/dsl/point_function.hpp>
#include <spin/dsl/split.hpp>

namespace spin::detail {

/// A problem that is only to be described needs no code, which spares compiling it.
enum class Purpose { describe, solve_real, solve_complex };

/// With `HasCalculus`, the library puts N together from its operations. Otherwise N is one kernel.
template <Purpose For, class Unknowns, bool HasCalculus>
struct Builder {
  static constexpr bool is_complex = For == Purpose::solve_complex;
  static constexpr Reading reading{is_complex, true};

  Problem& problem;

  /// The trees of all the equations, in order. Each is first entered whole, since its functions of
  /// the degree are numbered as they were written, in its text and so in its checkpoints.
  template <class... N>
  void set_equations(N... trees) const {
    const TermId wholes[] = {enter(trees)...}, *whole = wholes;
    problem.set_equations(
        {{*whole++, enter_half<Half::linear>(trees), enter_half<Half::rest>(trees)}...});
    if constexpr (For != Purpose::describe && !HasCalculus)
      problem.set_kernel(
          new FusedKernel<is_complex, Unknowns, Rest<N>...>(half_of<Half::rest, false>(trees)...));
  }

  template <Half Wanted, class N>
  [[nodiscard]] TermId enter_half(const N& tree) const {
    auto half = half_of<Wanted, false>(tree);
    return enter(half);
  }

  TermId enter(Zero&) const { return problem.number(0); }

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

  template <DatumType Type, bool InTime>
  TermId enter(Supplied<Type, InTime>& node) const {
    return node.term = problem.supplied(node.supply);
  }
  TermId enter(Noise& node) const { return problem.noise(node.wavelength, node.seed); }

  template <class Op, class... N>
  TermId enter(Call<Op, N...>& call) const {
    return enter_call(call.op, call.operands);
  }

  template <class Op, std::size_t... I, class... N>
  TermId enter_call(const Op& op, Operands<std::index_sequence<I...>, N...>& operands) const {
    const std::initializer_list<TermId> terms{enter(static_cast<Operand<I, N>&>(operands).node)...};
    if constexpr (Op::kind == TermKind::by_degree) {
      return problem.by_degree(op.function, *terms.begin());
    } else if constexpr (Op::kind == TermKind::layer) {
      return problem.layer(*terms.begin(), op.k);
    } else if constexpr (requires { op.matrix; }) {
      return problem.with_matrix(Op::kind, op.matrix, *terms.begin());
    } else if constexpr (!Pointwise<Op>) {
      return problem.apply(Op::kind, terms);
    } else if constexpr (is_user_function<Op>) {
      PointFunction function;
      if constexpr (For != Purpose::describe)
        function = point_function<HasCalculus, Op, facts<N, reading>.is_complex...>();
      function.callable = op.f;
      function.identity = op.identity();
      return problem.call(Op::kind, terms, function);
    } else if constexpr (For == Purpose::describe) {
      return problem.call(Op::kind, terms, 0U);
    } else if constexpr (HasCalculus && requires { Op::has_own_loop; }) {
      return problem.call(Op::kind, terms,
                          point_function<true, Op, facts<N, reading>.is_complex...>());
    } else {
      return problem.call(Op::kind, terms, ((unsigned{facts<N, reading>.is_complex} << I) | ...));
    }
  }
};

}  // namespace spin::detail
