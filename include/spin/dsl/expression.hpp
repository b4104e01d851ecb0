// Expressions: Boost.YAP trees that own their operands.
//
// YAP's own operators hold lvalues by reference, so an equation returned from a function would
// dangle. These take everything by value.
#pragma once

#include <boost/yap/algorithm.hpp>
#include <spin/dsl/nodes.hpp>

namespace spin {

namespace detail {

/// How an expression converts to a T, if it is meant to. sample.hpp has the cases.
template <class E, class T>
struct Conversion {};

template <class E>
inline constexpr Fault left_side_fault = Fault::bad_left_side;

}  // namespace detail

/// The type of `u*u`, `lap(u)` and the like. Hold one with `auto`.
template <boost::yap::expr_kind Kind, class Tuple>
struct Expression {
  static constexpr boost::yap::expr_kind kind = Kind;
  Tuple elements;

  /// An expression of fields converts to its value on their grid.
  template <class T, class = typename detail::Conversion<Expression, T>::Check>
  operator T() const {
    using Way = detail::Conversion<Expression, T>;
    static_cast<void>(typename Way::Check{});  // here, so that a refusal is short
    return Way::of(*this);
  }

  // NOLINTBEGIN(misc-unconventional-assign-operator)
  template <class Right>
    requires(!std::same_as<Right, Expression>)
  detail::Refused<detail::left_side_fault<Expression>> operator=(const Right&) const {
    return {};
  }
  // NOLINTEND(misc-unconventional-assign-operator)
};

namespace detail {

template <class Leaf>
using Terminal = Expression<boost::yap::expr_kind::terminal, boost::hana::tuple<Leaf>>;

template <>
inline constexpr Fault left_side_fault<Terminal<Faulty<Fault::derivative_of_expression>>> =
    Fault::derivative_of_expression;

/// What `u(t - 1)` gives, so that the equation can report it.
using CalledUnknown = Terminal<Faulty<Fault::called_unknown>>;

}  // namespace detail

/// An unknown function. `u`, `v` and `w` are 0, 1 and 2. The name shows in `describe` and in files.
template <int Id>
struct Unknown {
  constexpr Unknown() = default;
  template <std::size_t Length>
  consteval explicit Unknown(const char (&literal)[Length]) : name(literal) {}
  constexpr auto operator()(const auto&...) const { return detail::CalledUnknown{}; }

  const char* name = nullptr;
};

/// An unknown field of tangent vectors, numbered along with the scalar ones.
template <int Id>
struct VectorUnknown {
  constexpr VectorUnknown() = default;
  template <std::size_t Length>
  consteval explicit VectorUnknown(const char (&literal)[Length]) : name(literal) {}
  constexpr auto operator()(const auto&...) const { return detail::CalledUnknown{}; }

  const char* name = nullptr;
};

/// One unknown number for the whole sphere, numbered along with the others.
template <int Id>
struct GlobalUnknown {
  constexpr GlobalUnknown() = default;
  template <std::size_t Length>
  consteval explicit GlobalUnknown(const char (&literal)[Length]) : name(literal) {}
  constexpr auto operator()(const auto&...) const { return detail::CalledUnknown{}; }

  const char* name = nullptr;
};

template <int Id, detail::StateKind Kind = detail::StateKind::scalar>
struct Derivative;
template <class Left, class Factor>
struct ScaledDerivative;
template <detail::StatePart T>
class Input;

/// The type of `f > 0` for a field. It is no Field itself, so that `0 < f < 1` does not compile.
struct Mask {
  Field<double> holds;
};

namespace detail {

using boost::yap::expr_kind;

template <class T>
inline constexpr bool is_symbolic = false;
template <expr_kind Kind, class Tuple>
inline constexpr bool is_symbolic<Expression<Kind, Tuple>> = true;
template <int Id>
inline constexpr bool is_symbolic<Unknown<Id>> = true;
template <int Id>
inline constexpr bool is_symbolic<VectorUnknown<Id>> = true;
template <int Id>
inline constexpr bool is_symbolic<GlobalUnknown<Id>> = true;
template <int Id, StateKind Kind>
inline constexpr bool is_symbolic<Derivative<Id, Kind>> = true;
template <class Left, class Factor>
inline constexpr bool is_symbolic<ScaledDerivative<Left, Factor>> = true;

template <StatePart T>
inline constexpr bool is_symbolic<Input<T>> = true;

template <class T>
concept Symbolic = is_symbolic<T>;

/// Operands of which at least one is symbolic. The others can be anything, so that a wrong one
/// gets our sentence rather than a list of candidates.
template <class... T>
concept AnySymbolic = (Symbolic<T> || ...);

template <class Leaf>
constexpr Terminal<Leaf> terminal(const Leaf& leaf) {
  return {boost::hana::tuple<Leaf>(leaf)};
}

template <class T>
constexpr auto as_expression(const T& operand) {
  if constexpr (Number<T>) {
    return terminal(Constant<Promoted<T>>{static_cast<Promoted<T>>(operand)});
  } else if constexpr (is_field<T>) {
    return terminal(Coefficient<typename T::value_type>{shared_values(operand)});
  } else if constexpr (std::same_as<T, VectorField>) {
    const Components& parts = components_of(operand);
    return terminal(VectorCoefficient{shared_values(parts.east), shared_values(parts.north)});
  } else if constexpr (std::same_as<T, Mask>) {
    return as_expression(operand.holds);
  } else {
    return terminal(Faulty<Fault::bad_operand>{});
  }
}
template <expr_kind Kind, class Tuple>
constexpr Expression<Kind, Tuple> as_expression(const Expression<Kind, Tuple>& expression) {
  return expression;
}
template <int Id>
constexpr auto as_expression(const Unknown<Id>&) {
  return terminal(Variable<Id>{});
}
template <int Id>
constexpr auto as_expression(const VectorUnknown<Id>&) {
  return terminal(Variable<Id, StateKind::vector>{});
}
template <int Id>
constexpr auto as_expression(const GlobalUnknown<Id>&) {
  return terminal(Variable<Id, StateKind::global>{});
}
template <int Id, StateKind Kind>
constexpr auto as_expression(const Derivative<Id, Kind>&) {
  return terminal(Faulty<Fault::derivative_on_right>{});
}

template <class Left, class Factor>
constexpr auto as_expression(const ScaledDerivative<Left, Factor>& scaled) {
  return as_expression(scaled.left);
}

template <StatePart T>
auto as_expression(const Input<T>& input) {
  return terminal(Supplied<datum_type<T>, false>{supply_of(input)});
}

template <expr_kind Kind, class... T>
constexpr auto make_expression(const T&... operands) {
  using Tuple = boost::hana::tuple<decltype(as_expression(operands))...>;
  return Expression<Kind, Tuple>{Tuple(as_expression(operands)...)};
}

/// The expression `op(operands...)`.
template <class Op, class... T>
constexpr auto call_expression(const Op& op, const T&... operands) {
  return make_expression<expr_kind::call>(terminal(op), operands...);
}

}  // namespace detail

#define SPIN_OPERATOR(op, kind)                                      \
  template <class A, class B>                                        \
    requires detail::AnySymbolic<A, B>                               \
  [[nodiscard]] constexpr auto operator op(const A& a, const B& b) { \
    return detail::make_expression<detail::expr_kind::kind>(a, b);   \
  }
SPIN_OPERATOR(+, plus)
SPIN_OPERATOR(-, minus)
SPIN_OPERATOR(*, multiplies)
SPIN_OPERATOR(/, divides)
#undef SPIN_OPERATOR

template <detail::Symbolic A>
[[nodiscard]] constexpr auto operator-(const A& a) {
  return detail::make_expression<detail::expr_kind::negate>(a);
}

template <detail::Symbolic A>
[[nodiscard]] constexpr auto operator+(const A& a) {
  return detail::as_expression(a);
}

template <class A, class B>
  requires detail::AnySymbolic<A, B>
[[nodiscard]] constexpr auto operator^(const A&, const B&) {
  return detail::terminal(detail::Faulty<detail::Fault::caret>{});
}

}  // namespace spin
