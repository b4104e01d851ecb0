// From options to a scheme: everything that is checked before memory is taken.
#pragma once

#include <span>
#include <spin/solver/options.hpp>

#include "schemes/method.hpp"

namespace spin::detail {

/// A step or an interval below this share of the time would be lost in its rounding.
inline constexpr double least_step_of_time = 1e-13;

struct Plan {
  SharedDiscretisation problem;
  Scheme scheme;
  std::vector<Scheme> choices;  // that one, and any others whose checkpoints the run takes up
  Eigenvalues eigenvalues;
  MethodOptions method;
  DynamicsOptions dynamics;
  double largest_step;      // under a tolerance
  bool may_switch = false;  // to rosenbrock4, and back
};

void check_options(const Options& options, const Ranks& ranks);

const MethodKind& kind_of(Scheme scheme);

/// Fails unless a run with this scheme will fit; or if it `is_running`, the scheme's own arrays.
void check_memory(const Plan& plan, Scheme scheme, bool is_running);

Plan make_plan(const Problem& problem, const Grid& grid, const Options& options);

/// The plan that a run with these values of its inputs would start with.
Plan replan(const Plan& old, std::vector<Datum> inputs, const Options& options);

/// Whether a scheme that was made for the one plan serves the other.
bool keeps_method(const Plan& old, const Plan& plan);

/// Fails unless all the data in time reaches t. `what` is that time's role.
void require_data(const Discretisation& problem, double t, const char* what);

}  // namespace spin::detail
