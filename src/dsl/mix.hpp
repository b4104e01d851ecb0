// A mix is a sum of any number of terms at the grid's points, with real weights. It is one row of
// an `across`.
#pragma once

#include "dsl/graph.hpp"

namespace spin::detail {

/// Zero weights are left out, and a single operand is only scaled.
TermId add_mix(Graph& graph, const MixRow& row, const std::vector<TermId>& operands);

const MixRow& row_of(const Term& mix);

}  // namespace spin::detail
