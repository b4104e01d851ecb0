// A scalar as a sum of multiples of functions of Δ, each applied to something that has or can be
// given modes. In this form Δ cancels its inverse, and like pieces share one transform.
#pragma once

#include "dsl/algebra.hpp"
#include "dsl/computation.hpp"

namespace spin::detail {

struct Piece {
  enum class Source { modes, uniform, points, curl, div };

  Source source;
  Pair of;  ///< one term, in `east`, unless this is the curl or the divergence of a pair
  std::complex<double> weight = 1;
  int power = 0;
  bool drops_mean = false;
  Factors factors{};

  [[nodiscard]] bool is_flux() const { return source == Source::curl || source == Source::div; }
};

using Form = std::vector<Piece>;

Form operator+(Form a, const Form& b);
Form operator*(std::complex<double> factor, Form form);

/// Δ^power, which drops the mean unless `power` is 0.
Form powered(Form form, int power);

/// Times a function of the degree.
Form filtered(const Form& form, Term::Index function);

/// The same form with one piece for all those that are alike, which keeps the forms of an `across`
/// short however many layers there are.
Form condensed(Computation& problem, const Form& form);

/// A uniform term. Only the pieces at the points cost a sum over them.
TermId mean_of(Computation& problem, const Form& form);

/// The term that has the form's modes, or the number 0. A gradient does not need the `mean`.
enum class Mean { needed, any };
TermId modes_of(Computation& problem, const Form& form, Mean mean = Mean::needed);

}  // namespace spin::detail
