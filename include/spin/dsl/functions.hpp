// The pointwise functions of the language. Each applies to expressions and to fields alike.
#pragma once

#include <spin/dsl/expression.hpp>
#include <spin/field/arithmetic.hpp>

namespace spin {
namespace detail {

SPIN_INLINE double to_value(double x) { return x; }
SPIN_INLINE Complex<double> to_value(std::complex<double> z) { return {z.real(), z.imag()}; }

/// An expression if any operand is symbolic; else the field of `op` at each grid point.
template <class Op, class... T>
auto apply_pointwise(const Op& op, const T&... operands) {
  if constexpr (AnySymbolic<T...>) {
    return call_expression(op, operands...);
  } else if constexpr (requires { op(to_value(reader(operands)(0))...); }) {
    return map_values(
        Op::name, [&](auto... values) { return lane(op(to_value(values)...), 0); }, operands...);
  } else {
    return Refused<operand_fault<Op>, Field<double>>{};
  }
}

/// Operands that make a call ours, and not the standard library's.
template <class... T>
concept AnySymbolicOrField =
    AnySymbolic<T...> || ((is_field<T> || ...) && (FieldOrNumber<T> && ...));

}  // namespace detail

#define SPIN_FUNCTION(function, Takes, shape, formula, ...)     \
  namespace detail {                                            \
  struct function##_op {                                        \
    static constexpr const char* name = #function;              \
    static constexpr TermKind kind = TermKind::function;        \
    template <Takes A>                                          \
    SPIN_INLINE auto operator()(const A& a) const {             \
      return formula;                                           \
    }                                                           \
  };                                                            \
  }                                                             \
  template <detail::AnySymbolicOrField A>                       \
  [[nodiscard]] auto function(const A& a) {                     \
    return detail::apply_pointwise(detail::function##_op{}, a); \
  }

SPIN_FUNCTIONS(SPIN_FUNCTION)
#undef SPIN_FUNCTION

// The second overload outranks std::min and std::max, which match two operands of one type.
#define SPIN_FUNCTION_OF_TWO(function, formula)                    \
  namespace detail {                                               \
  struct function##_op {                                           \
    static constexpr const char* name = #function;                 \
    static constexpr TermKind kind = TermKind::function;           \
    template <Real R>                                              \
    SPIN_INLINE R operator()(const R& a, const R& b) const {       \
      return formula;                                              \
    }                                                              \
  };                                                               \
  }                                                                \
  template <class A, class B>                                      \
    requires detail::AnySymbolicOrField<A, B>                      \
  [[nodiscard]] auto function(const A& a, const B& b) {            \
    return detail::apply_pointwise(detail::function##_op{}, a, b); \
  }                                                                \
  template <detail::AnySymbolicOrField A>                          \
  [[nodiscard]] auto function(const A& a, const A& b) {            \
    return detail::apply_pointwise(detail::function##_op{}, a, b); \
  }

SPIN_FUNCTIONS_OF_TWO(SPIN_FUNCTION_OF_TWO)
#undef SPIN_FUNCTION_OF_TWO

/// min(max(a, low), high)
template <class A, class B, class C>
  requires detail::AnySymbolicOrField<A, B, C>
[[nodiscard]] auto clamp(const A& a, const B& low, const C& high) {
  if constexpr (detail::Number<A> && detail::Number<B>) {
    return spin::min(std::fmax(a, low), high);
  } else {
    return spin::min(spin::max(a, low), high);
  }
}

/// This one outranks std::clamp.
template <detail::AnySymbolicOrField A>
[[nodiscard]] auto clamp(const A& a, const A& low, const A& high) {
  return spin::min(spin::max(a, low), high);
}

namespace detail {

struct Power {
  static constexpr const char* name = "pow";
  static constexpr TermKind kind = TermKind::power;
  template <Value A, Value B>
  SPIN_INLINE auto operator()(const A& a, const B& b) const {
    return SPIN_STANDARD(pow, a, b);
  }
};

/// Its second operand is a constant whole number.
struct WholePower {
  static constexpr const char* name = "pow";
  static constexpr TermKind kind = TermKind::whole_power;
  template <Value A, Real B>
  SPIN_INLINE A operator()(const A& a, const B& exponent) const {
    return math::power(a, static_cast<long long>(lane(exponent, 0)));
  }
};

/// Its second operand is N, for the equation's text.
template <int N>
struct FixedPower {
  static constexpr const char* name = "pow";
  static constexpr TermKind kind = TermKind::whole_power;
  static constexpr bool has_own_loop = true;  // which is faster than the library's, as it knows N
  template <Value A, Real B>
  SPIN_INLINE A operator()(const A& a, const B&) const {
    return math::power(a, N);
  }
};

}  // namespace detail

template <int N, detail::AnySymbolicOrField A>
[[nodiscard]] auto pow(const A& a) {
  return detail::apply_pointwise(detail::FixedPower<N>{}, a, N);
}

template <class A, class B>
  requires detail::AnySymbolicOrField<A, B>
[[nodiscard]] auto pow(const A& base, const B& exponent) {
  using Op = std::conditional_t<std::integral<B>, detail::WholePower, detail::Power>;
  return detail::apply_pointwise(Op{}, base, exponent);
}

/// `f(operands...)` at each point. `f` is copied, and may be called from several threads at once.
template <std::move_constructible F, class... A>
  requires detail::AnySymbolicOrField<A...>
[[nodiscard]] auto pointwise(F f, const A&... operands) {
  return detail::apply_pointwise(detail::UserFunction<F>{std::make_shared<const F>(std::move(f))},
                                 operands...);
}

}  // namespace spin
