#include "dsl/coefficient_algebra.hpp"

#include <spin/dsl/conditions.hpp>

namespace spin::detail {
namespace {

using Z = std::complex<double>;

struct Finite {
  static constexpr const char* name = "finite";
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

}  // namespace

std::optional<Z> CoefficientAlgebra::value(TermId a) const {
  if (!problem_.is_number(a)) return {};
  return problem_.terms[a].value;
}

// One that is not finite can come from a branch that is never taken.
TermId CoefficientAlgebra::number(Z value) {
  if (!std::isfinite(std::abs(value))) value = 0;
  return problem_.number(value.imag() == 0 ? value.real() : value);
}

TermId CoefficientAlgebra::plus(TermId a, TermId b) {
  const auto x = value(a), y = value(b);
  if (x && y) return number(*x + *y);
  if (x == 0.0 || y == 0.0) return x ? b : a;
  return algebra_.plus(a, b);
}

TermId CoefficientAlgebra::times(TermId a, TermId b) {
  const auto x = value(a), y = value(b);
  if (x && y) return number(*x * *y);
  if (y) return times(b, a);
  if (x == 0.0) return number(0);
  if (x == 1.0) return b;
  const Term& term = problem_.terms[b];
  if (x && term.kind == TermKind::call && term.name == "*") {
    const TermId first = term.operands[0], second = term.operands[1];
    if (const auto inner = value(first)) return scaled(*x * *inner, second);
  }
  return algebra_.times(a, b);
}

TermId CoefficientAlgebra::over(TermId a, TermId b) {
  const auto y = value(b);
  return y ? scaled(1.0 / *y, a) : algebra_.over(a, b);
}

TermId CoefficientAlgebra::conj(TermId a) {
  if (const auto x = value(a)) return number(std::conj(*x));
  return is_complex(a) ? apply<conj_op>(a) : a;
}

TermId CoefficientAlgebra::real(TermId a) {
  if (const auto x = value(a)) return number(x->real());
  return is_complex(a) ? apply<real_op>(a) : a;
}

TermId CoefficientAlgebra::power(TermId base, TermId exponent) {
  const auto p = value(exponent);
  if (p == 0.0 || p == 1.0) return p == 0.0 ? number(1) : base;
  const bool a = is_complex(base), b = is_complex(exponent);
  const bool is_whole = p && *p == std::round(p->real()) && std::abs(*p) < 1e9;
  const PointFunction function = is_whole ? (a ? point_function<true, WholePower, true, false>()
                                               : point_function<true, WholePower, false, false>())
                                 : a      ? point_function<true, Power, true, true>()
                                 : b      ? point_function<true, Power, false, true>()
                                          : point_function<true, Power, false, false>();
  return algebra_.call(Power::name, {base, exponent}, function);
}

TermId CoefficientAlgebra::at_most(TermId a, TermId b) {
  return algebra_.call(AtMost::name, {a, b}, point_function<true, AtMost, false, false>());
}

TermId CoefficientAlgebra::where(TermId condition, TermId a, TermId b) {
  if (a == b) return a;
  return algebra_.call(Where::name, {condition, a, b},
                       is_complex(a) || is_complex(b)
                           ? point_function<true, Where, false, true, true>()
                           : point_function<true, Where, false, false, false>());
}

TermId CoefficientAlgebra::finite(TermId a) {
  const Term& term = problem_.terms[a];
  return term.kind != TermKind::call || term.name == Finite::name ? a : apply<Finite>(a);
}

}  // namespace spin::detail
