// From terms as they were written to terms that can be computed.
#pragma once

#include "dsl/problem_data.hpp"

namespace spin::detail {

/// How the linear terms that couple a vector and a scalar, as in gravity waves, are stepped.
enum class Waves { implicitly, explicitly };

/// Whether there are vectors, and all such terms are of first order.
bool has_plain_waves(const Problem::Data& problem);

/// Sets the roots, the terms that are shown, and those that are live.
void discretise(Problem::Data& problem, Waves waves);

/// The same for a problem with no unknown, which samples a term: one value, or east and north.
void discretise_sample(Problem::Data& problem, TermId term);

}  // namespace spin::detail
