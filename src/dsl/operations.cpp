// The rows of <spin/dsl/operations.hpp>, with those of arithmetic and of the library's own terms.
#include "dsl/operations.hpp"

#include <algorithm>
#include <spin/dsl/conditions.hpp>

#include "dsl/coefficient_algebra.hpp"

namespace spin::detail {
namespace {

struct DotOfParts {
  static constexpr const char* name = "dot";
  static constexpr TermKind kind = TermKind::dot_of_parts;
  template <Value A, Value B>
  SPIN_INLINE auto operator()(const A& a_east, const A& a_north, const B& b_east,
                              const B& b_north) const {
    return a_east * b_east + a_north * b_north;
  }
};

struct CrossOfParts {
  static constexpr const char* name = "cross";
  static constexpr TermKind kind = TermKind::cross_of_parts;
  template <Value A, Value B>
  SPIN_INLINE auto operator()(const A& a_east, const A& a_north, const B& b_east,
                              const B& b_north) const {
    return a_east * b_north - a_north * b_east;
  }
};

// Zero wherever its operand is not finite.
struct Finite {
  static constexpr const char* name = "finite";
  static constexpr TermKind kind = TermKind::finite;
  template <Value A>
  SPIN_INLINE A operator()(const A& a) const {
    const auto size = math::abs(math::real(a)) + math::abs(math::imag(a));
    using R = std::remove_const_t<decltype(size)>;
    const auto kept = [&](const R& part) SPIN_INLINE_LAMBDA {
      return if_at_most(size, spread<R>(1e300), part, spread<R>(0));
    };
    if constexpr (Real<A>) {
      return kept(a);
    } else {
      return {kept(a.re), kept(a.im)};
    }
  }
};

// Compiles Op for each choice of real and complex operands that it takes, and picks one.
template <class Op, size_t Count, bool... IsComplex>
PointFunction loop_of(unsigned complex_operands) {
  if constexpr (sizeof...(IsComplex) < Count) {
    return (complex_operands >> sizeof...(IsComplex) & 1U) != 0
               ? loop_of<Op, Count, IsComplex..., true>(complex_operands)
               : loop_of<Op, Count, IsComplex..., false>(complex_operands);
  } else if constexpr (std::is_invocable_v<const Op&, ScalarValue<IsComplex>...>) {
    return point_function<true, Op, IsComplex...>();
  } else {
    return {};  // the templates have refused it
  }
}

// A call, as the formulas of derivatives see it: its value f, and its operands a, b, ...
struct CallFormulas {
  CallFormulas(CoefficientAlgebra& algebra, TermId call)
      : operands(algebra.graph().terms[call].operands),
        f{algebra, call},
        a{algebra, operands.front()},
        b{algebra, operands.back()} {}

  [[nodiscard]] Formula number(std::complex<double> value) const { return f.number(value); }
  [[nodiscard]] Formula operand(size_t k) const { return {f.algebra, operands[k]}; }

  // A change in a real operand is its own conjugate.
  [[nodiscard]] Slope slope(const Formula& plain) const { return {plain.id, number(0).id}; }
  [[nodiscard]] Slope slope(const std::pair<Formula, Formula>& both) const {
    if (f.algebra.is_complex(a.id)) return {both.first.id, both.second.id};
    return slope(both.first + both.second);
  }

  std::vector<TermId> operands;
  Formula f, a, b;
};

// clang-format off

// The derivative by operand k, from a formula in the members of CallFormulas.
#define SPIN_SLOPE(...)                                                      \
  [](CoefficientAlgebra& algebra, TermId call, size_t k) {                   \
    struct Of : CallFormulas {                                               \
      Slope by([[maybe_unused]] size_t k) { return slope(__VA_ARGS__); }     \
    };                                                                       \
    return Of{{algebra, call}}.by(k);                                        \
  }

template <class Op, size_t Count>
Operation call_row(Operation::Shape shape, decltype(Operation::derivative) derivative = nullptr) {
  return {Op::kind, Op::name, Operation::Site::call, shape, loop_of<Op, Count>, derivative};
}

Operation operator_row(TermKind kind, const char* name, int order, bool has_mean,
                       const Operation::Transpose& transpose, decltype(Operation::kernel) kernel) {
  return {.kind = kind, .name = name,
          .site = kernel != nullptr ? Operation::Site::modes : Operation::Site::written,
          .order = order, .has_mean = has_mean, .transpose = transpose, .kernel = kernel};
}

Operation::Transpose transpose_of(int sign, std::same_as<TermKind> auto... operators) {
  return {sign, {operators...}};
}

std::vector<Operation> operator_rows() {
  using enum TermKind;
#define SPIN_OPERATOR_ROW(name, takes, gives, split, order, has_mean, transpose, kernel, fields) \
  operator_row(name, #name, order, has_mean, transpose_of transpose, kernel),
  std::vector<Operation> rows{SPIN_LINEAR_OPERATORS(SPIN_OPERATOR_ROW) SPIN_OTHER_OPERATORS(SPIN_OPERATOR_ROW)};
  for (Operation& row : rows) row.name = row.kind == layered_helmholtz ? "helmholtz" : row.name;
  return rows;
#undef SPIN_OPERATOR_ROW
}

std::vector<Operation> call_rows() {
  using enum Operation::Shape;
  using std::numbers::inv_sqrtpi;
#define SPIN_FUNCTION_ROW(name, takes, shape, value, ...) call_row<name##_op, 1>(shape, SPIN_SLOPE(__VA_ARGS__)),
  return {
      SPIN_FUNCTIONS(SPIN_FUNCTION_ROW)
      call_row<Add, 2>(linear,              SPIN_SLOPE(number(1))),
      call_row<Subtract, 2>(linear,         SPIN_SLOPE(number(k == 0 ? 1 : -1))),
      call_row<Negate, 1>(linear,           SPIN_SLOPE(number(-1))),
      call_row<Multiply, 2>(polynomial,     SPIN_SLOPE(k == 0 ? b : a)),
      call_row<Divide, 2>(general,          SPIN_SLOPE(k == 0 ? 1/b : -f/b)),
      call_row<Power, 2>(general,           SPIN_SLOPE(finite(k == 0 ? b*pow(a, b - 1) : f*log(a)))),
      call_row<WholePower, 2>(general,      SPIN_SLOPE(finite(b*pow(a, b - 1)))),
      call_row<DotOfParts, 4>(polynomial,   SPIN_SLOPE(operand((k + 2) % 4))),
      call_row<CrossOfParts, 4>(polynomial, SPIN_SLOPE(k % 3 == 0 ? operand(3 - k) : -operand(3 - k))),
      call_row<atan2_op, 2>(general,        SPIN_SLOPE(finite((k == 0 ? b : -a)/(a*a + b*b)))),
      call_row<hypot_op, 2>(general,        SPIN_SLOPE(finite((k == 0 ? a : b)/f))),
      call_row<Where, 3>(general),      call_row<min_op, 2>(general),     call_row<max_op, 2>(general),
      call_row<Less, 2>(comparison),    call_row<AtMost, 2>(comparison),
      call_row<Greater, 2>(comparison), call_row<AtLeast, 2>(comparison),
      call_row<And, 2>(connective),     call_row<Or, 2>(connective),      call_row<Not, 1>(connective),
      call_row<Finite, 1>(linear,           SPIN_SLOPE(number(1))),
      {.kind = TermKind::callable, .name = "pointwise", .site = Operation::Site::call,
       .derivative = differenced_slope},
      {TermKind::mix, "across", Operation::Site::call, linear},  // see mix.hpp
      {TermKind::difference_quotient, "slope", Operation::Site::call}};
#undef SPIN_FUNCTION_ROW
}
#undef SPIN_SLOPE

std::vector<Operation> other_rows() {
  using enum Operation::Site;
  using K = TermKind;
  return {
      {K::number,         "number",     given},
      {K::coordinate,     "coordinate", given},
      {K::time,           "t",          given},
      {K::field,          "field",      given},
      {K::slot,           "slot",       given},    // a field that is filled in from outside, and can change
      {K::data,           "in_time",    given},    // a sum of its frames, found before each stage
      {K::supplied,       "supplied",   written},  // unrolling puts its values in its place
      {K::vector_field,   "field",      written},  // its operands are east and north
      {K::vector_unknown, "unknown",    written},  // its operands are its curl and its divergence
      {K::unknown,        "unknown",    modes},
      {K::global,         "unknown",    uniform},
      {K::noise,          "noise",      modes},
      {K::average,        "mean",       uniform},  // of an unknown's modes, or of any other operand at the points
      {K::spread,         "spread",     modes},    // the constant field of a uniform operand
      {K::staged,         "staged",     modes},    // its operand at the points, transformed
      {K::component,      "component",  modes},    // the same, of one component of a vector
      {K::sum,            "sum",        modes},    // of its operands, with weights
      {K::degree_product, "by_degree",  modes},    // its operand, times real functions of the degree
      operator_row(K::without_mean, "without_mean", 0, false, {}, without_mean_kernel),
      operator_row(K::flux_curl,    "curl",         1, false, {}, curl_kernel),  // of two `component`s
      operator_row(K::flux_div,     "div",          1, false, {}, div_kernel),
      // Of grad(χ) + perp(grad(ψ)), from the modes of χ and ψ. Either may be the number 0.
      {.kind = K::eastward,  .name = "east",  .site = components, .order = 1},
      {.kind = K::northward, .name = "north", .site = components, .order = 1}};
}
// clang-format on

}  // namespace

const Operation& operation_of(TermKind kind) {
  static const std::vector<Operation> table = [] {
    std::vector<Operation> rows(static_cast<size_t>(TermKind::count));
    for (const auto& some : {call_rows(), operator_rows(), other_rows()}) {
      for (const Operation& row : some) rows[static_cast<size_t>(row.kind)] = row;
    }
    return rows;
  }();
  return table[static_cast<size_t>(kind)];
}

}  // namespace spin::detail
