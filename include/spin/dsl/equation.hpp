// Equations, systems of them, and the symbols to write them with.
#pragma once

#include <spin/dsl/builder.hpp>
#include <spin/dsl/lower.hpp>
#include <string>

namespace spin {

/// The type of `u_t = ...`. It owns copies of all its operands. Hold one with `auto`.
template <int Id, class Tree>
struct [[nodiscard]] Equation {
  const char* name;
  Tree right;
};

namespace detail {

/// What can be told from one right-hand side alone.
template <class N>
inline constexpr Fault equation_fault = facts<N, Reading{facts<N, Reading{}>.has_complex}>.fault;

template <class... E>
inline constexpr Fault system_fault = (is_refused<E> || ...) ? Fault::reported
                                                             : Fault::not_an_equation;

template <int Id, int... Ids>
inline constexpr bool occurs_once = ((Id == Ids ? 1 : 0) + ...) == 1;

template <int... Ids, class... N>
inline constexpr Fault system_fault<Equation<Ids, N>...> = unless((occurs_once<Ids, Ids...> && ...),
                                                                  Fault::two_equations);

}  // namespace detail

/// The left-hand side of an equation.
template <int Id>
struct Derivative {
  const char* name = nullptr;

  // NOLINTBEGIN(misc-unconventional-assign-operator)
  template <class Right>
  requires(detail::equation_fault<detail::Lowered<Right>> ==
           detail::Fault::none) Equation<Id, detail::Lowered<Right>>
  operator=(const Right& right) const {
    return {name, detail::lower(detail::as_expression(right))};
  }

  template <class Right>
  detail::Refused<detail::equation_fault<detail::Lowered<Right>>> operator=(const Right&) const {
    return {};
  }
  // NOLINTEND(misc-unconventional-assign-operator)
};

/// `ddt(phi) = ...` is the equation for `phi`.
template <int Id>
[[nodiscard]] constexpr const Derivative<Id> ddt(const Unknown<Id>& unknown) {
  return {unknown.name};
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
requires(detail::system_fault<E...> != detail::Fault::none) System(const E&...)
->System<detail::Refused<detail::system_fault<E...>>>;

namespace symbols {
inline constexpr Unknown<0> u;
inline constexpr Unknown<1> v;
inline constexpr Unknown<2> w;
inline constexpr Derivative<0> u_t;
inline constexpr Derivative<1> v_t;
inline constexpr Derivative<2> w_t;
inline constexpr auto x = detail::terminal(detail::Symbol<detail::TermKind::x>{});
inline constexpr auto y = detail::terminal(detail::Symbol<detail::TermKind::y>{});
inline constexpr auto z = detail::terminal(detail::Symbol<detail::TermKind::z>{});
inline constexpr auto t = detail::terminal(detail::Symbol<detail::TermKind::t>{});
}  // namespace symbols

namespace detail {

template <Fault F>
inline constexpr bool is_refused<System<Refused<F>>> = true;

/// What the solver needs to know about an Equation or a System.
template <class E>
struct Model {
  static constexpr Fault fault = is_refused<E> ? Fault::reported : Fault::not_an_equation;
  static constexpr std::size_t size = 0;
  template <bool DataIsComplex>
  static constexpr bool is_complex = DataIsComplex;
  template <bool IsComplex>
  static constexpr Fault fault_if = Fault::none;
};

template <int... Ids, class... N>
struct Model<System<Equation<Ids, N>...>> {
  static constexpr Fault fault = unless((uses_only<N, Ids...> && ...), Fault::no_equation);
  static constexpr std::size_t size = sizeof...(Ids);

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
  static constexpr Fault fault_if = first_of({facts<N, Reading{IsComplex, true}>.fault...});

  template <Purpose For, std::size_t... I>
  static Problem problem(
      const Operands<std::index_sequence<I...>, Equation<Ids, N>...>& equations) {
    using Unknowns = Order<Ids...>;
    Problem result(For == Purpose::solve_complex, {{Ids, operand<I>(equations).name}...});
    Builder<For, Unknowns>{result}.set_explicit(
        split<Unknowns, false>(operand<I>(equations).right, {&result, I})...);
    return result;
  }

  template <Purpose For>
  static Problem problem(const System<Equation<Ids, N>...>& system) {
    return problem<For>(system.equations);
  }
};

template <int Id, class N>
struct Model<Equation<Id, N>> : Model<System<Equation<Id, N>>> {
  template <Purpose For>
  static Problem problem(const Equation<Id, N>& equation) {
    using AsSystem = System<Equation<Id, N>>;
    return Model<AsSystem>::template problem<For>(AsSystem(equation));
  }
};

}  // namespace detail

/// Shows how an equation or a system is split into its linear and explicit parts.
template <class E>
requires(detail::Model<E>::fault == detail::Fault::none) [[nodiscard]] std::string
    describe(const E& equation) {
  return detail::Model<E>::template problem<detail::Purpose::describe>(equation).describe();
}

template <class E>
requires(detail::Model<E>::fault != detail::Fault::none)
    detail::Refused<detail::Model<E>::fault, std::string> describe(const E&) {
  return {};
}

}  // namespace spin
