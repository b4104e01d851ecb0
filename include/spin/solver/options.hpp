#pragma once

#include <limits>
#include <spin/solver/run_info.hpp>
#include <spin/support/error.hpp>
#include <string>
#include <vector>

namespace spin {

enum class Scheme {
  automatic,  ///< chosen from the equation, and from whether there is a tolerance
  imex_bdf4,
  lirk4,
  etdrk4_cf,
  etdrk4_eig,
  ark4,
  rosenbrock4,
  epirk2,
  epirk4,
};

/// "imex_bdf4" and so on.
[[nodiscard]] std::string to_string(Scheme scheme);

/// What a run has done so far. The counts of steps carry over a checkpoint; the rest starts afresh.
struct Report {
  Scheme scheme = Scheme::automatic;  ///< in use now
  long long steps = 0;                ///< taken and kept
  long long rejected_steps = 0;       ///< under a tolerance
  double seconds = 0;                 ///< in set-up and steps; not in observers
  double resolution_error = 0;        ///< the worst seen
  double time_error = 0;              ///< the worst estimate seen of the relative error of one step
  std::vector<std::string> warnings{};
  long long evaluations = 0;       ///< of the right-hand side
  long long solves = 0;            ///< by Krylov methods, under rosenbrock4 and EPIRK
  long long iterations = 0;        ///< in those
  std::vector<double> switches{};  ///< the times at which `automatic` went to rosenbrock4, or back
};

/// A report in one line.
[[nodiscard]] std::string to_string(const Report& report);

struct Options {
  double t_start = 0;
  double t_end = std::numeric_limits<double>::quiet_NaN();  ///< `solve` needs it
  double dt = 0;         ///< the step; under a tolerance, an optional first guess
  double tolerance = 0;  ///< if set, steps adapt to keep the relative error of each below it
  Scheme scheme = Scheme::automatic;
  int threads = 0;  ///< at most; 0 is OpenMP's default. Results do not depend on it.

  double max_dt = std::numeric_limits<double>::infinity();  ///< under a tolerance
  bool dealias = false;                ///< keep only the lower two thirds of the wavenumbers
  Scheme starter = Scheme::automatic;  ///< for imex_bdf4's first steps: lirk4, ark4 or etdrk4_cf
  int cf_poles = 12;                   ///< etdrk4_cf's p: even, from 6 to 14
  int contour_points = 32;             ///< etdrk4_eig's M: from 16 to 1024

  /// Lets FFTW time its plans. That takes seconds, and the last bits can then vary between runs.
  bool timed_planning = false;
  std::string wisdom{};  ///< a file that keeps timed plans from one run to the next

  bool monitors = true;         ///< warn of a grid that is too coarse or a step that is too large
  WarningHandler on_warning{};  ///< takes this run's warnings, in place of the global handler
  Report* report = nullptr;     ///< kept up to date as the run goes, even if it fails

  /// Times at which the forcing switches. Steps land on them, and each side sees its own value.
  std::vector<double> stops{};
  double absolute_tolerance =
      0;  ///< errors below this norm are accepted, however small the unknown

  std::vector<Parameter> parameters{};  ///< for NetCDF files, pages and checkpoints to record
  /// The most states that a `Trajectory` keeps, from 24 up. With 0, as many as fit in 1 GB.
  long long stored_states = 0;
};

}  // namespace spin
