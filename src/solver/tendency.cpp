// The right-hand side at a state.
#include <spin/solver/run.hpp>

#include "dsl/discretise.hpp"
#include "dsl/layer_counts.hpp"
#include "linear/linear_part.hpp"
#include "support/message.hpp"
#include "terms/dynamics.hpp"

namespace spin::detail {

std::vector<SharedValues> tendency_of(const Problem& problem, std::span<const SharedValues> state,
                                      double t) {
  const Grid& grid = grid_of_layers(*problem.written(), state);
  if (!std::isfinite(t)) fail("tendency was given t = ", t, "; give a finite time");
  ranks_of(grid).require_same(exact(t), "time");
  const SharedDiscretisation discretised = discretise(problem, grid, t);
  const Discretisation& data = *discretised;
  if (data.character.has_noise)
    fail("noise has no value at one time, so this equation has no tendency; leave the noise out");
  require_arrays(data, grid,
                 4 * static_cast<double>(data.unknowns) + dynamics_arrays(data, layout_of(grid)),
                 "the tendency");
  try {
    Dynamics dynamics(discretised, {});
    LinearPart linear(dynamics, LinearPart::Poles::cleaned);
    Modes u = dynamics.make_state(), f = dynamics.make_state();
    dynamics.analyse(state, u);
    dynamics.evaluate(u, t, [&](Task task, double* n) {
      linear.add(task, u.panel(task.panel), n);
      std::copy_n(n, dynamics.size(), f.panel(task.panel));
    });
    return dynamics.synthesise(f);
  } catch (const NotFinite&) {
    fail(
        "the right-hand side is not finite at this state; look for a division by zero, or the root "
        "or logarithm of a negative number");
  }
}

}  // namespace spin::detail
