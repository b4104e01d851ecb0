// Holds the tangent of an equation to central differences of its explicit part.
#pragma once

#include "dsl/discretise.hpp"
#include "linear/arnoldi.hpp"
#include "support/problems.hpp"
#include "terms/tangent.hpp"

/// The worst relative difference, along the way from `state` to `other`, and in time.
inline double tangent_error(const spin::detail::Problem& problem,
                            const spin::detail::ErasedState& state,
                            const spin::detail::ErasedState& other) {
  using namespace spin::detail;
  Dynamics dynamics(discretise(problem, grid_of_state(state)), {});
  Tangent tangent(dynamics, Wanted::tangent);
  Arnoldi space(dynamics);
  KrylovVector &at = space[0], &way = space[1], &moved = space[2], &exact = space[3],
               &sum = space[4], &n = space[5];
  dynamics.analyse(state, at.modes);
  dynamics.analyse(other, way.modes);
  space.add(-1, at, 1, way);
  const auto keep = [&](KrylovVector& to) {
    return [&](Task task, double* panel) {
      std::copy_n(panel, dynamics.size(), to.modes.panel(task.panel));
    };
  };
  const double time = 0.7, h = 1e-5;
  const auto error = [&](double in_state, double in_time) {
    space.add(1, exact, 0, sum);
    for (const double side : {-h, h}) {
      space.add(1, at, 0, moved);
      space.add(side * in_state, way, 1, moved);
      dynamics.evaluate(moved.modes, time + side * in_time, keep(n));
      space.add(-0.5 / side, n, 1, sum);
    }
    return space.norm(sum) / (space.norm(exact) + 1e-3 * space.norm(n));
  };
  tangent.linearise_about(at.modes, time);
  tangent.apply(way.modes, keep(exact));
  const double in_state = error(1, 0);
  tangent.rate(at.modes, time, time + 0.01, exact.modes);
  return std::max(in_state, error(0, 1));
}

template <class E, class Start>
double tangent_error(const E& equation, const Start& state, const Start& other) {
  using namespace spin::detail;
  return tangent_error(problem_for<StateOf<E, Start>>(equation, layers_of(state)), erased(state),
                       erased(other));
}
