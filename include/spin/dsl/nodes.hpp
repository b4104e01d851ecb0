// The plain tree that an expression is lowered to: leaves, and calls of an operation on operands.
#pragma once

#include <memory>
#include <spin/dsl/faults.hpp>
#include <spin/dsl/math.hpp>
#include <spin/dsl/problem.hpp>
#include <spin/field/vector_field.hpp>
#include <utility>

namespace spin::detail {

// ---- Leaves. `term` is where a kernel reads one, and is set when the tree joins a Problem.

template <Scalar T>
struct Constant {
  T value;
};

/// What is left of a term that went wholly into the linear part.
struct Zero {};

template <int Id, StateKind Kind = StateKind::scalar>
struct Variable {};

/// x, y, z, t, the latitude or the longitude.
template <Coordinate Kind>
struct Symbol {
  TermId term = 0;
};

template <Scalar T>
struct Coefficient {
  SharedValues values;
  TermId term = 0;
};

struct VectorCoefficient {
  SharedValues east, north;
};

struct Noise {
  double wavelength;
  std::uint64_t seed;
};

/// An Input, a `by_layer`, or an `in_time`.
template <DatumType Type, bool InTime>
struct Supplied {
  SharedSupply supply;
  TermId term = 0;
};

template <Fault F>
struct Faulty {};

template <class N>
inline constexpr bool is_literal = false;
template <Scalar T>
inline constexpr bool is_literal<Constant<T>> = true;

/// Whether it is one number for each layer, for as long as no Input is set.
template <class N>
inline constexpr bool is_constant = is_literal<N>;
template <DatumType Type>
inline constexpr bool is_constant<Supplied<Type, false>> = Type.kind == StateKind::global;

// ---- Calls. The operands are bases rather than a tuple, which compiles several times faster.

template <std::size_t I, class N>
struct Operand {
  N node;
};

template <class Indices, class... N>
struct Operands;
template <std::size_t... I, class... N>
struct Operands<std::index_sequence<I...>, N...> : Operand<I, N>... {};

template <class Op, class... N>
struct Call {
  Op op;
  Operands<std::index_sequence_for<N...>, N...> operands;
};

template <class Op, class... N>
Call<Op, N...> make_call(const Op& op, const N&... operands) {
  return {op, {{operands}...}};
}

template <std::size_t I, class N>
SPIN_INLINE const N& operand(const Operand<I, N>& operands) {
  return operands.node;
}

// ---- Pointwise operations. Each has a name, a kind, and a call operator over Values.

#define SPIN_ARITHMETIC(Name, row, op)                          \
  struct Name {                                                 \
    static constexpr const char* name = #op;                    \
    static constexpr TermKind kind = TermKind::row;             \
    template <Value A, Value B>                                 \
    SPIN_INLINE auto operator()(const A& a, const B& b) const { \
      return a op b;                                            \
    }                                                           \
  }
SPIN_ARITHMETIC(Add, plus, +);
SPIN_ARITHMETIC(Subtract, minus, -);
SPIN_ARITHMETIC(Multiply, times, *);
SPIN_ARITHMETIC(Divide, over, /);
#undef SPIN_ARITHMETIC

struct Negate {
  static constexpr const char* name = "negate";
  static constexpr TermKind kind = TermKind::negate;
  template <Value A>
  SPIN_INLINE A operator()(const A& a) const {
    return -a;
  }
};

/// The user's callable. Copies of an expression share it, which also shows that they are equal.
template <class F>
struct UserFunction {
  static constexpr const char* name = "pointwise";
  static constexpr TermKind kind = TermKind::callable;
  using Callable = F;
  std::shared_ptr<const F> f;

  template <Value... A>
    requires Number<
        std::remove_cvref_t<std::invoke_result_t<const F&, typename ValueTraits<A>::Standard...>>>
  SPIN_INLINE auto operator()(const A&... a) const {
    return by_lane(*f, a...);
  }

  [[nodiscard]] const void* identity() const {
    static char of_stateless_type = 0;
    return std::is_empty_v<F> ? static_cast<const void*>(&of_stateless_type) : f.get();
  }
};

template <class Op>
inline constexpr bool is_user_function = false;
template <class F>
inline constexpr bool is_user_function<UserFunction<F>> = true;

/// An operation whose result is a condition has a member `logic`.
enum class Logic { none, comparison, connective };

template <class Op>
inline constexpr Logic logic_of = Logic::none;
template <class Op>
  requires requires { Op::logic; }
inline constexpr Logic logic_of<Op> = Op::logic;

/// What is wrong if a pointwise operation cannot take its operands.
template <class Op>
inline constexpr Fault operand_fault =
    is_user_function<Op> ? Fault::bad_callable
    : logic_of<Op> != Logic::none || Op::kind == TermKind::min || Op::kind == TermKind::max ||
            Op::kind == TermKind::where
        ? Fault::complex_order
        : Fault::needs_real;

template <class Op>
concept Pointwise = requires { Op::name; };

template <Pointwise Op, class... N>
inline constexpr bool is_constant<Call<Op, N...>> = (is_constant<N> && ...);

// ---- Operations that are not pointwise.

template <TermKind Kind>
struct Operator {
  static constexpr TermKind kind = Kind;
};
using Implicit = Operator<TermKind::implicit>;

/// A function of the degree.
template <bool IsComplex>
struct DegreeOp {
  static constexpr TermKind kind = TermKind::by_degree;
  DegreeFunction function;
};

template <TermKind Kind>
struct MatrixOp {
  static constexpr TermKind kind = Kind;
  std::shared_ptr<const LayerMatrix> matrix;
};

struct LayerOp {
  static constexpr TermKind kind = TermKind::layer;
  long long k;
};

template <class N>
inline constexpr bool is_constant<Call<LayerOp, N>> = is_constant<N>;
template <class N>
inline constexpr bool is_constant<Call<MatrixOp<TermKind::across>, N>> = is_constant<N>;

/// Whether constants distribute through this node, so that the split looks inside it.
template <class N>
inline constexpr bool distributes = false;
template <class Op, class A>
inline constexpr bool distributes<Call<Op, A>> =
    Op::kind == TermKind::negate || signature_of(Op::kind).split != Signature::Split::stops;
template <class Op, class A, class B>
inline constexpr bool distributes<Call<Op, A, B>> =
    Op::kind == TermKind::plus || Op::kind == TermKind::minus ||
    (Op::kind == TermKind::times && (is_constant<A> || is_constant<B>)) ||
    (Op::kind == TermKind::over && is_constant<B>);

}  // namespace spin::detail
