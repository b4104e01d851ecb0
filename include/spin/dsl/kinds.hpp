// Which operands of an operation are vectors, and whether its result is one.
#pragma once

#include <spin/dsl/nodes.hpp>

namespace spin::detail {

struct OperandKind {
  bool is_vector, is_literal;
};

struct ResultKind {
  bool is_vector;
  Fault fault = Fault::none;
};

/// A number can stand for a vector where it is plainly meant as zero. Its value is checked later.
constexpr Fault require_kind(OperandKind operand, bool is_vector, bool may_be_zero = false) {
  if (operand.is_vector == is_vector || (may_be_zero && operand.is_literal)) return Fault::none;
  return is_vector ? Fault::needs_vector : Fault::needs_scalar;
}

constexpr Fault require_all(std::initializer_list<OperandKind> operands, bool are_vectors) {
  for (const OperandKind operand : operands) {
    if (operand.is_vector != are_vectors) return require_kind(operand, are_vectors);
  }
  return Fault::none;
}

constexpr ResultKind operator_result(Signature signature,
                                     std::initializer_list<OperandKind> operands) {
  using Takes = Signature::Takes;
  const bool is_vector = signature.gives == Signature::Gives::same
                             ? (operands.end() - 1)->is_vector
                             : signature.gives == Signature::Gives::vector;
  if (signature.takes == Takes::any) return {is_vector};
  if (signature.takes == Takes::vector_first)
    return {is_vector, require_kind(*operands.begin(), true)};
  return {is_vector, require_all(operands, signature.takes == Takes::vectors)};
}

template <class Op>
constexpr ResultKind result_kind(std::initializer_list<OperandKind> operands) {
  const OperandKind* at = operands.begin();
  if constexpr (!Pointwise<Op>) {
    return operator_result(signature_of(Op::kind), operands);
  } else if constexpr (std::same_as<Op, Add> || std::same_as<Op, Subtract>) {
    return {at[0].is_vector, unless(at[0].is_vector == at[1].is_vector, Fault::mixed_sum)};
  } else if constexpr (std::same_as<Op, Multiply>) {
    return {at[0].is_vector || at[1].is_vector,
            unless(!at[0].is_vector || !at[1].is_vector, Fault::needs_scalar)};
  } else if constexpr (std::same_as<Op, Divide>) {
    return {at[0].is_vector, require_kind(at[1], false)};
  } else if constexpr (std::same_as<Op, Negate>) {
    return {at[0].is_vector};
  } else if constexpr (Op::kind == TermKind::where) {
    const bool is_vector = at[1].is_vector || at[2].is_vector;
    return {is_vector, first_of({require_kind(at[0], false), require_kind(at[1], is_vector, true),
                                 require_kind(at[2], is_vector, true)})};
  } else {
    return {false, require_all(operands, false)};
  }
}

}  // namespace spin::detail
