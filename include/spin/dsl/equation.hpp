// Equations, systems of them, and the symbols to write them with.
#pragma once

#include <spin/dsl/builder.hpp>
#include <spin/dsl/lower.hpp>
#include <string>

namespace spin {

/// The type of `u_t = ...`. It owns copies of all its operands. Hold one with `auto`.
template <int Id, class Tree, detail::StateKind Kind = detail::StateKind::scalar>
struct [[nodiscard]] Equation {
  const char* name;
  Tree right;
};

namespace detail {

/// What can be told from one right-hand side alone.
template <class N, StateKind Kind>
inline constexpr Fault equation_fault = [] {
  constexpr Facts found = facts<N, Reading{facts<N, Reading{}>.has_complex}>;
  return first_of({found.fault,
                   require_kind({found.is_vector, is_literal<N>}, Kind == StateKind::vector, true),
                   unless(Kind != StateKind::global || found.is_uniform, Fault::varying_global)});
}();

template <class... E>
inline constexpr Fault system_fault =
    (is_refused<E> || ...) ? Fault::reported : Fault::not_an_equation;

template <int Id, int... Ids>
inline constexpr bool occurs_once = ((Id == Ids ? 1 : 0) + ...) == 1;

template <int... Ids, class... N, StateKind... Kinds>
inline constexpr Fault system_fault<Equation<Ids, N, Kinds>...> =
    unless((occurs_once<Ids, Ids...> && ...), Fault::two_equations);

}  // namespace detail

/// The left-hand side of an equation.
template <int Id, detail::StateKind Kind>
struct Derivative {
  const char* name = nullptr;

  // NOLINTBEGIN(misc-unconventional-assign-operator)
  template <class Right>
    requires(detail::equation_fault<detail::Lowered<Right>, Kind> == detail::Fault::none)
  Equation<Id, detail::Lowered<Right>, Kind> operator=(const Right& right) const {
    return {name, detail::lower(detail::as_expression(right))};
  }

  template <class Right>
  detail::Refused<detail::equation_fault<detail::Lowered<Right>, Kind>> operator=(
      const Right&) const {
    return {};
  }
  // NOLINTEND(misc-unconventional-assign-operator)
};

/// The type of `C*u_t`. Its equation is that of `u_t = .../C`.
template <class Left, class Factor>
struct ScaledDerivative {
  Left left;
  Factor factor;

  template <class Right>
  using Quotient = decltype(detail::make_expression<detail::expr_kind::divides>(
      std::declval<const Right&>(), factor));

  // The result is spelt out, so that a refusal is reported at the user's line.
  template <class Right>
  auto operator=(const Right& right) const  // NOLINT(misc-unconventional-assign-operator)
      -> decltype(left = std::declval<Quotient<Right>>()) {
    return left = detail::make_expression<detail::expr_kind::divides>(right, factor);
  }
};

namespace detail {

template <class T>
inline constexpr bool is_left_side = false;
template <int Id, StateKind Kind>
inline constexpr bool is_left_side<Derivative<Id, Kind>> = true;
template <class Left, class Factor>
inline constexpr bool is_left_side<ScaledDerivative<Left, Factor>> = true;

template <class T>
concept LeftSide = is_left_side<T>;

template <class Left, class Factor>
using Scaled = const ScaledDerivative<Left, decltype(as_expression(std::declval<const Factor&>()))>;

}  // namespace detail

template <class A, class B>
  requires detail::AnySymbolic<A, B> && detail::LeftSide<B>
[[nodiscard]] constexpr detail::Scaled<B, A> operator*(const A& factor, const B& left) {
  return {left, detail::as_expression(factor)};
}

template <class A, class B>
  requires detail::AnySymbolic<A, B> && detail::LeftSide<A> && (!detail::LeftSide<B>)
[[nodiscard]] constexpr detail::Scaled<A, B> operator*(const A& left, const B& factor) {
  return factor * left;
}

template <class A, class B>
  requires detail::AnySymbolic<A, B> && detail::LeftSide<A>
[[nodiscard]] constexpr decltype(auto) operator/(const A& left, const B& divisor) {
  return (1.0 / divisor) * left;
}

template <detail::Symbolic A>
  requires detail::LeftSide<A>
[[nodiscard]] constexpr detail::Scaled<A, double> operator-(const A& left) {
  return -1.0 * left;
}

/// `ddt(phi) = ...` is the equation for `phi`.
template <int Id>
[[nodiscard]] constexpr const Derivative<Id> ddt(const Unknown<Id>& unknown) {
  return {unknown.name};
}

template <int Id>
[[nodiscard]] constexpr const Derivative<Id, detail::StateKind::vector> ddt(
    const VectorUnknown<Id>& unknown) {
  return {unknown.name};
}

template <int Id>
[[nodiscard]] constexpr const Derivative<Id, detail::StateKind::global> ddt(
    const GlobalUnknown<Id>& unknown) {
  return {unknown.name};
}

template <detail::expr_kind Kind, class Tuple>
[[nodiscard]] constexpr auto ddt(const Expression<Kind, Tuple>&) {
  return detail::terminal(detail::Faulty<detail::Fault::derivative_of_expression>{});
}

/// Coupled equations: `System{u_t = ..., v_t = ...}`. States follow the order of the equations.
template <class... Equations>
struct [[nodiscard]] System {
  explicit System(const Equations&... each) : equations{{each}...} {}

  detail::Operands<std::index_sequence_for<Equations...>, Equations...> equations;
};

template <detail::Fault F>
struct System<detail::Refused<F>> : detail::Refused<F> {
  explicit System(const auto&...) {}
};

template <class... E>
  requires(detail::system_fault<E...> != detail::Fault::none)
System(const E&...) -> System<detail::Refused<detail::system_fault<E...>>>;

/// In radians. The longitude is λ, from -π to π.
inline constexpr auto latitude = detail::terminal(detail::Symbol<detail::Coordinate::latitude>{});
inline constexpr auto longitude = detail::terminal(detail::Symbol<detail::Coordinate::longitude>{});

namespace symbols {
inline constexpr Unknown<0> u;
inline constexpr Unknown<1> v;
inline constexpr Unknown<2> w;
inline constexpr Derivative<0> u_t;
inline constexpr Derivative<1> v_t;
inline constexpr Derivative<2> w_t;
inline constexpr auto x = detail::terminal(detail::Symbol<detail::Coordinate::x>{});
inline constexpr auto y = detail::terminal(detail::Symbol<detail::Coordinate::y>{});
inline constexpr auto z = detail::terminal(detail::Symbol<detail::Coordinate::z>{});
inline constexpr auto t = detail::terminal(detail::Symbol<detail::Coordinate::t>{});
}  // namespace symbols

namespace detail {

template <Fault F>
inline constexpr bool is_refused<System<Refused<F>>> = true;

/// What the solver needs to know about an Equation or a System.
template <class E>
struct Model {
  static constexpr Fault fault = is_refused<E> ? Fault::reported : Fault::not_an_equation;
  static constexpr std::size_t size = 0;
  static constexpr std::array<StateKind, 0> kinds{};
  template <bool DataIsComplex>
  static constexpr bool is_complex = DataIsComplex;
  template <bool IsComplex>
  static constexpr Fault fault_if = Fault::none;
};

template <int... Ids, class... N, StateKind... Kinds>
struct Model<System<Equation<Ids, N, Kinds>...>> {
  static constexpr Fault fault =
      unless(uses_only<Call<Add, N...>, key_of(Ids, Kinds)...>, Fault::no_equation);
  static constexpr std::size_t size = sizeof...(Ids);
  static constexpr std::array<StateKind, size> kinds{Kinds...};

  template <bool DataIsComplex>
  static constexpr bool is_complex = [] {
    if constexpr (DataIsComplex) {
      return true;
    } else {
      return forces_complex<N...>();
    }
  }();

  /// What is wrong once it is known whether the unknowns are complex.
  template <bool IsComplex>
  static constexpr Fault fault_if = first_of(
      {facts<N, Reading{IsComplex, true}>.fault...,
       unless(!IsComplex || ((Kinds != StateKind::vector) && ...), Fault::complex_vector)});

  template <Purpose For, std::size_t... I>
  static Problem problem(
      const Operands<std::index_sequence<I...>, Equation<Ids, N, Kinds>...>& equations) {
    constexpr bool has_calculus =
        ((Kinds != StateKind::scalar || facts<Rest<N>, Reading{}>.has_calculus) || ...);
    Problem result(For == Purpose::solve_complex, {{Ids, operand<I>(equations).name, Kinds}...});
    Builder<For, Order<Ids...>, has_calculus>{result}.set_equations(operand<I>(equations).right...);
    return result;
  }

  template <Purpose For>
  static Problem problem(const System<Equation<Ids, N, Kinds>...>& system) {
    return problem<For>(system.equations);
  }
};

template <int Id, class N, StateKind Kind>
struct Model<Equation<Id, N, Kind>> : Model<System<Equation<Id, N, Kind>>> {
  template <Purpose For>
  static Problem problem(const Equation<Id, N, Kind>& equation) {
    using AsSystem = System<Equation<Id, N, Kind>>;
    return Model<AsSystem>::template problem<For>(AsSystem(equation));
  }
};

}  // namespace detail

/// Shows how an equation or a system is split into its linear and explicit parts.
template <class E>
  requires(detail::Model<E>::fault == detail::Fault::none)
[[nodiscard]] std::string describe(const E& equation) {
  return detail::Model<E>::template problem<detail::Purpose::describe>(equation).describe();
}

template <class E>
  requires(detail::Model<E>::fault != detail::Fault::none)
detail::Refused<detail::Model<E>::fault, std::string> describe(const E&) {
  return {};
}

}  // namespace spin
