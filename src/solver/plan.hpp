// From options to a scheme: everything that is checked before memory is taken.
#pragma once

#include <span>
#include <spin/solver/options.hpp>

#include "schemes/method.hpp"

namespace spin::detail {

/// Whether N diffuses, and whether the linear part then does so at a higher order.
enum class Diffusion { none, covered, leading };

struct Plan {
  Grid grid;
  Scheme scheme;
  std::vector<Scheme> choices;  // that one, and any others whose checkpoints the run takes up
  Eigenvalues eigenvalues;
  MethodOptions method;
  DynamicsOptions dynamics;
  double largest_step;  // under a tolerance
  Diffusion explicit_diffusion = Diffusion::none;
  bool may_switch = false;  // to rosenbrock4, and back
};

const MethodKind& kind_of(Scheme scheme);

/// Fails unless a run with this scheme will fit; or if it `is_running`, the scheme's own arrays.
void check_memory(const Problem::Data& problem, const Plan& plan, Scheme scheme, bool is_running);

/// It also discretises the problem.
Plan make_plan(Problem::Data& problem, const Grid& grid, const Options& options);

}  // namespace spin::detail
