// What the functions of steady.hpp take and give.
#pragma once

#include <complex>
#include <limits>
#include <spin/support/error.hpp>
#include <string>
#include <vector>

namespace spin {

struct SteadyReport {
  double residual = 0;  ///< relative; for a branch, the worst
  long long newton_steps = 0;
  long long iterations = 0;  ///< of Krylov methods
  double resolution_error = 0;
  std::vector<std::string> warnings{};
};

struct SteadyOptions {
  double tolerance = 0;  ///< of the relative residual; 0 goes as far as the grid allows
  int threads = 0;       ///< at most; 0 is OpenMP's default
  WarningHandler on_warning{};
  SteadyReport* report = nullptr;  ///< filled in even after a failure
};

struct BranchOptions {
  double from = std::numeric_limits<double>::quiet_NaN();
  double to = std::numeric_limits<double>::quiet_NaN();
  int max_points = 500;
  double max_step = 0.05;  ///< in the parameter, as a share of its range

  /// The parameter of the given state, if that is not `from`.
  double start = std::numeric_limits<double>::quiet_NaN();

  int max_unstable = 100;  ///< where the count of growing modes ends; 0 leaves stability out
  int threads = 0;
  WarningHandler on_warning{};
  SteadyReport* report = nullptr;
};

/// A small disturbance that goes as e^(at) (shape cos bt - quadrature sin bt), for the rate a + ib.
template <class State>
struct GrowthMode {
  std::complex<double> rate;
  State shape;       ///< its largest value is 1
  State quadrature;  ///< zero if the rate is real
};

template <class State>
struct BranchPoint {
  double parameter;
  State state;
  int unstable;         ///< how many modes grow, or -1 if that is not known
  bool is_fold;         ///< the parameter turns back here
  bool is_bifurcation;  ///< the stability changes here, other than by a fold
};

/// No steady state was found.
class NotSteady : public Error {
 public:
  NotSteady(const std::string& message, double residual) : Error(message), residual_(residual) {}

  /// The least that was reached.
  [[nodiscard]] double residual() const noexcept { return residual_; }

 private:
  double residual_;
};

}  // namespace spin
