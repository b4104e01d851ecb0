// A program's run, with its output, checkpoints and signals.
#pragma once

#include "app/program.hpp"

namespace spin::detail::app {

/// Returns the last state. After a signal it throws an Exit, with 128 plus that signal.
AnyState drive(const Program& program, const AppRun& model);

}  // namespace spin::detail::app
