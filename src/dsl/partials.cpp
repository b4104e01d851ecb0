#include "dsl/partials.hpp"

#include <spin/dsl/functions.hpp>

namespace spin::detail {
namespace {

using std::size_t;
using Z = std::complex<double>;

std::optional<TermId> of_arithmetic(CoefficientAlgebra& c, TermId f, const Term& call, size_t k) {
  const std::string& name = call.name;
  const auto& x = call.operands;
  if (name == "+") return c.number(1);
  if (name == "-") return c.number(k == 0 ? 1 : -1);
  if (name == "negate") return c.number(-1);
  if (name == "*") return x[1 - k];
  if (name == "/") return c.over(k == 0 ? c.number(1) : c.scaled(-1, f), x[1]);
  if (name == "dot") return x[(k + 2) % 4];
  if (name == "cross") return c.scaled(k % 3 == 0 ? 1 : -1, x[3 - k]);
  if (name != "pow") return {};
  return c.finite(k == 0 ? c.times(x[1], c.power(x[0], c.plus(x[1], c.number(-1))))
                         : c.times(f, c.apply<log_op>(x[0])));
}

std::optional<TermId> of_elementary(CoefficientAlgebra& c, TermId f, const Term& call) {
  const std::string& name = call.name;
  const TermId a = call.operands[0];
  if (name == "exp") return f;
  if (name == "sqrt") return c.finite(c.over(c.number(0.5), f));
  if (name == "log") return c.over(c.number(1), a);
  if (name == "sin") return c.apply<cos_op>(a);
  if (name == "cos") return c.scaled(-1, c.apply<sin_op>(a));
  if (name == "sinh") return c.apply<cosh_op>(a);
  if (name == "cosh") return c.apply<sinh_op>(a);
  if (name == "tan" || name == "tanh")
    return c.plus(c.number(1), c.scaled(name == "tan" ? 1 : -1, c.times(f, f)));
  return {};
}

std::optional<Slope> of_parts(CoefficientAlgebra& c, TermId f, const Term& call) {
  const std::string& name = call.name;
  const TermId a = call.operands[0];
  if (name == "real") return Slope{c.number(0.5), c.number(0.5)};
  if (name == "imag") return Slope{c.number(Z(0, -0.5)), c.number(Z(0, 0.5))};
  if (name == "conj") return Slope{c.number(0), c.number(1)};
  if (name == "abs2") return Slope{c.conj(a), a};
  if (name != "abs") return {};
  const TermId half_sign = c.scaled(0.5, c.finite(c.over(a, f)));
  return Slope{c.conj(half_sign), half_sign};
}

}  // namespace

Slope partial(CoefficientAlgebra& c, TermId id, size_t operand) {
  const Term call = c.problem().terms[id];
  const TermId zero = c.number(0);
  if (const auto slope = of_arithmetic(c, id, call, operand)) return {*slope, zero};
  if (const auto slope = of_elementary(c, id, call)) return {*slope, zero};
  const auto parts = of_parts(c, id, call);
  if (!parts) return differenced_partial(c, id, operand);
  if (c.is_complex(call.operands[0])) return *parts;
  return {c.plus(parts->plain, parts->conjugate), zero};
}

}  // namespace spin::detail
