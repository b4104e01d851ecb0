// Arithmetic that folds numbers, for the many trivial coefficients of a derivative.
#pragma once

#include <spin/dsl/point_function.hpp>

#include "dsl/algebra.hpp"

namespace spin::detail {

class CoefficientAlgebra {
 public:
  explicit CoefficientAlgebra(Problem::Data& problem) : problem_(problem), algebra_(problem) {}

  [[nodiscard]] Problem::Data& problem() const { return problem_; }
  [[nodiscard]] bool is_complex(TermId a) const { return algebra_.is_complex(a); }

  TermId number(std::complex<double> value);
  TermId plus(TermId a, TermId b);
  TermId times(TermId a, TermId b);
  TermId scaled(std::complex<double> factor, TermId a) { return times(number(factor), a); }
  TermId over(TermId a, TermId b);
  TermId conj(TermId a);
  TermId real(TermId a);
  TermId power(TermId base, TermId exponent);
  TermId at_most(TermId a, TermId b);
  TermId where(TermId condition, TermId a, TermId b);

  /// Zero wherever `a` is not finite.
  TermId finite(TermId a);

  template <Pointwise Op>
  TermId apply(TermId a) {
    return algebra_.call(
        Op::name, {a},
        is_complex(a) ? point_function<true, Op, true>() : point_function<true, Op, false>());
  }

 private:
  [[nodiscard]] std::optional<std::complex<double>> value(TermId a) const;

  Problem::Data& problem_;
  Algebra algebra_;
};

}  // namespace spin::detail
