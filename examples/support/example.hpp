// All that an example includes. In a program of your own, spin::solve takes the place of run.
#pragma once

#include <spin/spin.hpp>

#include "support/typed_solver.hpp"

namespace example {

/// Solves `equation` from `start(grid)` as the command line asks, and returns the exit status.
/// Given `exact(grid, t)`, it prints the error of a run that began with the example's own data.
template <class Exact = std::nullptr_t>
int evolve(const Program& program, const auto& equation, const auto& start,
           const Exact& exact = nullptr) {
  const spin::Options& options = program.settings.options;
  using State = decltype(spin::solve(equation, start(program.grid), options));

  spin::check_run(equation, program.grid, options);
  const Driver driver(program);
  TypedSolver<State> solver(equation, initial_state<State>(program, driver.resumes(), start),
                            options);
  const int status = driver.run(solver, describe(equation));
  if constexpr (!std::is_null_pointer_v<Exact>) {
    if (status == 0 && program.settings.start.empty()) {
      const State end = solver.state(), expected = exact(program.grid, solver.time());
      program.say("Relative error: ", norm(end - expected) / norm(expected));
      program.say("Pole error: ", pole_error(end));
    }
  }
  return status;
}

/// The whole of `main`, for an example whose equation does not depend on the grid.
int run(int argc, char** argv, const auto& equation, const auto& start, const Setup& setup,
        const World& world = {}) {
  const auto body = [&](const Program& program) { return evolve(program, equation, start); };
  return run_program(argc, argv, setup, body, world);
}

}  // namespace example
