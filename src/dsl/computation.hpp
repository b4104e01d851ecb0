// Terms that can be computed on a grid, and those of them that are wanted.
#pragma once

#include "dsl/graph.hpp"

namespace spin::detail {

struct Computation : Graph {
  std::shared_ptr<DegreeFunctions> functions{};
  const Kernel* kernel =
      nullptr;  ///< that writes one layer of all the roots, if they are pointwise
  std::span<const std::map<TermId, TermId>> kernel_leaves{};  ///< see Unrolled

  std::vector<TermId> roots{};    ///< N, by scalar unknown: its modes, or a uniform term
  std::vector<TermId> shown{};    ///< the state's values: for a vector, east and north
  std::vector<TermId> sampled{};  ///< terms that are wanted at the grid's points
  std::vector<TermId> live{};     ///< all that those need, in order

  /// One with the same unknowns and the first `count` terms, which wants nothing yet.
  [[nodiscard]] Computation with_terms(std::size_t count) const;

  /// The place of a term in `sampled`, which it joins if need be.
  std::size_t sample(TermId id);
  void find_live_terms();

  /// Whether any live term is of this kind.
  [[nodiscard]] bool has(TermKind kind) const;

  /// Of a degree_product.
  [[nodiscard]] const DegreeTable& table_of(TermId id) const {
    return functions->table(terms[id].get<Factors>());
  }
};

}  // namespace spin::detail
