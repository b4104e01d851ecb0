// A few fixed functions of λ, in which (I - γσ(λ))⁻¹ can be interpolated at every point of the
// sphere. They are 1/(1 + (λ/pole)^p), where p is the order of that part's diffusion, and their
// poles span the values of λ at which the diffusion takes over, anywhere.
#pragma once

#include "linear/local_symbol.hpp"

namespace spin::detail {

struct Ladder {
  static constexpr size_t most_rungs = 7;

  /// No mode has a λ above `cap`.
  Ladder(const LocalSymbol& symbol, size_t parts, double gamma, double cap);

  struct Row {
    size_t order;
    std::vector<double> poles;        ///< the last may be infinite, for the constant 1
    std::vector<double> from_values;  ///< [pole][node]: weights, from the values at the nodes
  };

  std::vector<double> nodes;
  std::vector<Row> rows;  ///< by part
};

}  // namespace spin::detail
