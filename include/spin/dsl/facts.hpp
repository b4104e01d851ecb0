// What the type of a tree tells. Nothing here can fail to compile: a mistake is just a fact.
#pragma once

#include <spin/dsl/kinds.hpp>

namespace spin::detail {

struct Facts {
  Fault fault = Fault::none;
  bool is_complex = false;   ///< its value
  bool has_complex = false;  ///< anywhere in it
  bool is_linear = false;    ///< a sum of constant multiples of unknowns and their derivatives
  bool has_implicit = false;
  bool is_condition = false;
  bool is_vector = false;
  bool has_calculus = false;  ///< or a vector, anywhere in it
  bool changes = false;       ///< it has an unknown or t
  bool is_of_xyz = false;     ///< a pointwise function of x, y and z alone
  bool is_uniform = false;    ///< the same all over the sphere
  bool has_layers = false;    ///< leaving aside those of the unknowns
  bool has_field = false;     ///< and so a grid
};

/// What is known about the problem. A generic callable may not compile for the wrong kind of
/// number, so callables are left alone until that is settled.
struct Reading {
  bool unknowns_are_complex = false;
  bool check_callables = false;
};

template <class N, Reading R>
inline constexpr Facts facts = {};

template <Scalar T, Reading R>
inline constexpr Facts facts<Constant<T>, R> = {.is_complex = is_complex<T>,
                                                .has_complex = is_complex<T>,
                                                .is_of_xyz = true,
                                                .is_uniform = true};

template <int Id, StateKind Kind, Reading R>
inline constexpr Facts facts<Variable<Id, Kind>, R> = {.is_complex = R.unknowns_are_complex,
                                                       .is_linear = true,
                                                       .is_vector = Kind == StateKind::vector,
                                                       .has_calculus = Kind != StateKind::scalar,
                                                       .changes = true,
                                                       .is_uniform = Kind == StateKind::global};

template <Coordinate Kind, Reading R>
inline constexpr Facts facts<Symbol<Kind>, R> = {
    .changes = Kind == Coordinate::t,
    .is_of_xyz = Kind != Coordinate::t && Kind != Coordinate::longitude,
    .is_uniform = Kind == Coordinate::t};

template <Reading R>
inline constexpr Facts facts<Noise, R> = {.has_calculus = true, .changes = true};

template <Reading R>
inline constexpr Facts facts<VectorCoefficient, R> = {
    .is_vector = true, .has_calculus = true, .has_field = true};
template <DatumType Type, bool InTime, Reading R>
inline constexpr Facts facts<Supplied<Type, InTime>, R> = {
    .is_complex = Type.is_complex,
    .has_complex = Type.is_complex,
    .is_vector = Type.kind == StateKind::vector,
    .has_calculus = Type.kind == StateKind::vector,
    .changes = InTime,
    .is_of_xyz = Type.kind == StateKind::global && !InTime && !Type.is_layered,
    .is_uniform = Type.kind == StateKind::global,
    .has_layers = Type.is_layered,
    .has_field = Type.kind != StateKind::global};

template <Scalar T, Reading R>
inline constexpr Facts facts<Coefficient<T>, R> = {
    .is_complex = is_complex<T>, .has_complex = is_complex<T>, .has_field = true};

template <Fault F, Reading R>
inline constexpr Facts facts<Faulty<F>, R> = {.fault = F};

template <bool IsComplex>
using ScalarValue = std::conditional_t<IsComplex, Complex<double>, double>;

/// The fault and the type of an operation's result, from the types of its operands.
template <class Op, bool CheckCallables, bool... IsComplex>
constexpr Facts result_of() {
  Facts result;
  if constexpr (!Pointwise<Op>) {
    result.is_complex = (IsComplex || ...) || std::same_as<Op, DegreeOp<true>>;
  } else if constexpr (CheckCallables || !is_user_function<Op>) {
    if constexpr (std::is_invocable_v<const Op&, ScalarValue<IsComplex>...>) {
      result.is_complex = !Real<std::invoke_result_t<const Op&, ScalarValue<IsComplex>...>>;
    } else {
      result.fault = operand_fault<Op>;
    }
  }
  return result;
}

template <Reading R, class Op, class... N>
constexpr Facts facts_of_call() {
  constexpr bool through = distributes<Call<Op, N...>>, is_implicit = std::same_as<Op, Implicit>;
  constexpr bool scales = std::same_as<Op, Multiply> || std::same_as<Op, Divide>;
  constexpr bool is_vertical = Op::kind == TermKind::across || Op::kind == TermKind::layer;
  Facts call = result_of<Op, R.check_callables, facts<N, R>.is_complex...>();
  call.has_complex = (facts<N, R>.has_complex || ...) ||
                     (is_user_function<Op> && call.is_complex) || std::same_as<Op, DegreeOp<true>>;
  // A scaled term has one constant operand.
  constexpr std::size_t linear_operands = (std::size_t{facts<N, R>.is_linear} + ...);
  call.is_linear = through && linear_operands == (scales ? 1 : sizeof...(N));
  call.has_implicit = is_implicit || (facts<N, R>.has_implicit || ...);
  call.is_of_xyz = Pointwise<Op> && (facts<N, R>.is_of_xyz && ...);
  call.is_uniform =
      signature_of(Op::kind).gives == Signature::Gives::number ||
      ((Pointwise<Op> || is_implicit || is_vertical) && (facts<N, R>.is_uniform && ...));
  call.has_layers = Op::kind == TermKind::across || Op::kind == TermKind::layered_helmholtz ||
                    (Op::kind != TermKind::layer && (facts<N, R>.has_layers || ...));
  call.has_field = (facts<N, R>.has_field || ...);
  call.is_condition = logic_of<Op> != Logic::none;
  constexpr bool is_chain = logic_of<Op> == Logic::comparison && (facts<N, R>.is_condition || ...);
  const ResultKind kind = result_kind<Op>({OperandKind{facts<N, R>.is_vector, is_literal<N>}...});
  call.is_vector = kind.is_vector;
  call.has_calculus = !Pointwise<Op> || (facts<N, R>.has_calculus || ...);
  call.changes = (facts<N, R>.changes || ...);
  call.fault =
      first_of({facts<N, R>.fault..., kind.fault, call.fault, unless(!is_chain, Fault::chained),
                unless(!is_implicit || call.is_linear, Fault::nonlinear_implicit),
                unless(through || !call.has_implicit, Fault::buried_implicit)});
  return call;
}

template <class Op, class... N, Reading R>
inline constexpr Facts facts<Call<Op, N...>, R> = facts_of_call<R, Op, N...>();

/// Tells apart unknowns of one number and different kinds.
constexpr long long key_of(int id, StateKind kind) {
  return 3LL * id + static_cast<long long>(kind);
}

/// Whether every unknown in the tree has one of these keys.
template <class N, long long... Keys>
inline constexpr bool uses_only = true;
template <int Id, StateKind Kind, long long... Keys>
inline constexpr bool uses_only<Variable<Id, Kind>, Keys...> = ((key_of(Id, Kind) == Keys) || ...);
template <class Op, class... N, long long... Keys>
inline constexpr bool uses_only<Call<Op, N...>, Keys...> = (uses_only<N, Keys...> && ...);

/// Whether these trees make a complex problem, even from real data.
template <class... N>
constexpr bool forces_complex() {
  if constexpr ((facts<N, Reading{}>.has_complex || ...)) {
    return true;
  } else {
    return (facts<N, Reading{.check_callables = true}>.has_complex || ...);
  }
}

}  // namespace spin::detail
