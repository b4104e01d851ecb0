#include "dsl/algebra.hpp"

#include <spin/dsl/point_function.hpp>

namespace spin::detail {
namespace {

struct Dot {
  static constexpr const char* name = "dot";
  template <Value A, Value B>
  SPIN_INLINE auto operator()(const A& a_east, const A& a_north, const B& b_east,
                              const B& b_north) const {
    return a_east * b_east + a_north * b_north;
  }
};

struct Cross {
  static constexpr const char* name = "cross";
  template <Value A, Value B>
  SPIN_INLINE auto operator()(const A& a_east, const A& a_north, const B& b_east,
                              const B& b_north) const {
    return a_east * b_north - a_north * b_east;
  }
};

// `make<A, B>()` for the kinds of two operands.
template <class Make>
PointFunction by_kinds(bool a, bool b, const Make& make) {
  if (a)
    return b ? make.template operator()<true, true>() : make.template operator()<true, false>();
  return b ? make.template operator()<false, true>() : make.template operator()<false, false>();
}

template <class Op>
PointFunction binary(bool a, bool b) {
  return by_kinds(a, b, []<bool A, bool B>() { return point_function<true, Op, A, B>(); });
}

template <class Op>
PointFunction of_pairs(bool a, bool b) {
  return by_kinds(a, b, []<bool A, bool B>() { return point_function<true, Op, A, A, B, B>(); });
}

}  // namespace

TermId Algebra::call(const char* name, std::vector<TermId> operands,
                     const PointFunction& function) {
  return problem_.add({.kind = TermKind::call,
                       .operands = std::move(operands),
                       .name = name,
                       .value = function.is_complex ? 1.0 : 0.0,
                       .function = function});
}

TermId Algebra::plus(TermId a, TermId b) {
  return call(Add::name, {a, b}, binary<Add>(is_complex(a), is_complex(b)));
}
TermId Algebra::minus(TermId a, TermId b) {
  return call(Subtract::name, {a, b}, binary<Subtract>(is_complex(a), is_complex(b)));
}
TermId Algebra::times(TermId a, TermId b) {
  return call(Multiply::name, {a, b}, binary<Multiply>(is_complex(a), is_complex(b)));
}
TermId Algebra::over(TermId a, TermId b) {
  return call(Divide::name, {a, b}, binary<Divide>(is_complex(a), is_complex(b)));
}

TermId Algebra::negated(TermId a) {
  return call(
      Negate::name, {a},
      is_complex(a) ? point_function<true, Negate, true>() : point_function<true, Negate, false>());
}

TermId Algebra::dot(Pair a, Pair b) {
  return call(Dot::name, {a.east, a.north, b.east, b.north},
              of_pairs<Dot>(is_complex(a.east) || is_complex(a.north),
                            is_complex(b.east) || is_complex(b.north)));
}

TermId Algebra::cross(Pair a, Pair b) {
  return call(Cross::name, {a.east, a.north, b.east, b.north},
              of_pairs<Cross>(is_complex(a.east) || is_complex(a.north),
                              is_complex(b.east) || is_complex(b.north)));
}

// Signs go into the weight, and two products make one operation.
TermId Algebra::add_multiple(TermId sum, std::complex<double> weight, TermId a) {
  const auto is_call = [&](TermId id, const char* name) {
    return problem_.terms[id].kind == TermKind::call && problem_.terms[id].name == name;
  };
  const auto operand = [&](TermId id, std::size_t i) { return problem_.terms[id].operands[i]; };
  if (is_call(a, "negate")) return add_multiple(sum, -weight, operand(a, 0));
  if (is_call(a, "*") && is_call(operand(a, 1), "negate"))
    return add_multiple(sum, -weight, times(operand(a, 0), operand(operand(a, 1), 0)));
  if (is_call(sum, "negate")) return negated(add_multiple(operand(sum, 0), -weight, a));

  const bool subtracts = weight == -1.0;
  if (!subtracts && weight != 1.0)
    a = times(problem_.number(weight.imag() == 0 ? weight.real() : weight), a);
  if (problem_.is_zero(sum)) return subtracts ? negated(a) : a;
  if (!is_call(sum, "*") || !is_call(a, "*")) return subtracts ? minus(sum, a) : plus(sum, a);
  const Pair first{operand(sum, 0), operand(a, 0)};
  return subtracts ? cross(first, {operand(a, 1), operand(sum, 1)})
                   : dot(first, {operand(sum, 1), operand(a, 1)});
}

void Algebra::add_loops() {
  for (Term& term : problem_.terms) {
    if (term.kind != TermKind::call || term.function.on_line != nullptr) continue;
    const bool a = is_complex(term.operands.front()), b = is_complex(term.operands.back());
    if (term.function.is_complex != (a || b)) continue;
    if (term.name == Add::name) term.function = binary<Add>(a, b);
    if (term.name == Subtract::name) term.function = binary<Subtract>(a, b);
    if (term.name == Multiply::name) term.function = binary<Multiply>(a, b);
    if (term.name == Divide::name) term.function = binary<Divide>(a, b);
  }
}

TermId Algebra::like(TermId model, std::vector<TermId> operands) {
  Term term = problem_.terms[model];
  term.operands = std::move(operands);
  return problem_.add(std::move(term));
}

TermId Algebra::calculus(Calculus operation, std::vector<TermId> operands) {
  return problem_.add(
      {.kind = TermKind::calculus, .operands = std::move(operands), .calculus = operation});
}

}  // namespace spin::detail
