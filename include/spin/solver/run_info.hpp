#pragma once

#include <string>
#include <vector>

namespace spin {

/// What an observer is told before its first call, if it has a member `begin(const RunInfo&)`.
struct RunInfo {
  std::string equation;               ///< as written, a line for each unknown
  std::vector<std::string> unknowns;  ///< their names, in the order of the state
  std::string scheme;                 ///< "imex_bdf4", "lirk4" and so on
  double dt = 0;                      ///< the fixed step, or 0 under a tolerance
  double tolerance = 0;               ///< 0 with a fixed step
  double t_start = 0;                 ///< where the run began, before any checkpoint
  double t_end = 0;                   ///< where this stretch of it will stop
  bool is_first_rank = true;          ///< false on the MPI ranks that should keep quiet
};

}  // namespace spin
