// Arithmetic on terms, for the terms that the library makes itself.
#pragma once

#include "dsl/problem_data.hpp"

namespace spin::detail {

/// The components of a vector at the grid's points.
struct Pair {
  TermId east, north;
};

class Algebra {
 public:
  explicit Algebra(Problem::Data& problem) : problem_(problem) {}

  TermId plus(TermId a, TermId b);
  TermId minus(TermId a, TermId b);
  TermId times(TermId a, TermId b);
  TermId over(TermId a, TermId b);
  TermId negated(TermId a);
  TermId dot(Pair a, Pair b);
  TermId cross(Pair a, Pair b);

  /// sum + weight a, with no operation that is not needed.
  TermId add_multiple(TermId sum, std::complex<double> weight, TermId a);

  Pair times(TermId a, Pair b) { return {times(a, b.east), times(a, b.north)}; }
  Pair perp(Pair a) { return {negated(a.north), a.east}; }

  /// A term like `model`, of other operands.
  TermId like(TermId model, std::vector<TermId> operands);
  TermId calculus(Calculus operation, std::vector<TermId> operands);
  TermId call(const char* name, std::vector<TermId> operands, const PointFunction& function);

  [[nodiscard]] bool is_complex(TermId a) const { return problem_.traits[a].is_complex; }

  /// Gives the problem's arithmetic the library's loops, where a fused kernel has left it none.
  void add_loops();

 private:
  Problem::Data& problem_;
};

}  // namespace spin::detail
