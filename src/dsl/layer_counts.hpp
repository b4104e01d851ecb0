// How many layers each written term has.
#pragma once

#include "dsl/written.hpp"

namespace spin::detail {

/// By term. `of_supplies` has their counts, and `sampled` is a term that is in no equation. Fails,
/// naming the unknown and both counts, wherever two disagree.
std::vector<std::size_t> count_layers(const WrittenEquation& written,
                                      std::span<const std::size_t> of_supplies,
                                      std::optional<TermId> sampled);

/// That of a state of the equation. If the layers of an unknown differ in it, the error names them.
const Grid& grid_of_layers(const WrittenEquation& written, std::span<const SharedValues> state);

}  // namespace spin::detail
