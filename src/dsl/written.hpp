// An equation as it was written and split. It knows no grid, and never changes once it is entered.
#pragma once

#include "dsl/graph.hpp"

namespace spin::detail {

/// `value` Δ^power g(Δ) (unknown `column`), in the equation for unknown `row`.
struct LinearTerm {
  std::size_t row, column, power;
  std::complex<double> value;
  Factors factors{};
  const DegreeTable* g = nullptr;  ///< of those, if there are any; only in a Discretisation

  /// On a mode where Δ is -λ.
  [[nodiscard]] std::complex<double> at(double lambda) const {
    return value * std::pow(-lambda, static_cast<double>(power)) *
           (g != nullptr ? g->at(lambda) : 1);
  }

  /// How many derivatives it takes.
  [[nodiscard]] double order() const {
    return 2 * (static_cast<double>(power) + (g != nullptr ? g->exponent() : 0));
  }
  bool operator==(const LinearTerm&) const = default;
};

struct WrittenEquation : Graph {
  std::vector<TermId> fields;  ///< the coefficient fields, in the order of the text
  std::vector<DegreeFunction> functions;
  LayerCounts layers;  ///< by side
  std::vector<SharedSupply> supplies;
  std::vector<std::shared_ptr<const LayerMatrix>> matrices;
  std::unique_ptr<const Kernel> kernel;  ///< if N is pointwise
};

/// The coefficients of the sides' linear parts: sorted, without zeros or repeats. Their factors
/// must be numbers.
std::vector<LinearTerm> multiply_out(const Graph& graph);

/// Sets each side's text, and the order of the fields.
void prepare_text(WrittenEquation& equation);

/// "u_t = 0.01*lap(u) + u - u*u*u", a line for each unknown. Checkpoints hold this text and are
/// refused if it differs, so its form is part of their format.
std::string equation_text(const WrittenEquation& equation);

/// Any term, and any supply, as that text has it.
std::string term_words(const WrittenEquation& equation, TermId id);
std::string supply_text(const WrittenEquation& equation, std::size_t index);

/// The first explicit Laplacian that depends on an unknown, as text; or nothing.
std::string explicit_laplacian(const WrittenEquation& equation);

}  // namespace spin::detail
