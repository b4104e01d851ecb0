// From options to a scheme: everything that is checked before memory is taken.
#pragma once

#include <span>
#include <spin/solver/options.hpp>

#include "schemes/method.hpp"

namespace spin::detail {

struct Plan {
  Grid grid;
  Scheme scheme;
  std::vector<Scheme> choices;  // that one, and any others whose checkpoints the run takes up
  Eigenvalues eigenvalues;
  MethodOptions method;
  DynamicsOptions dynamics;
  double largest_step;  // under a tolerance
};

const MethodKind& kind_of(Scheme scheme);

/// It also discretises the problem.
Plan make_plan(Problem::Data& problem, std::span<const SharedValues> start, const Options& options);

}  // namespace spin::detail
