// What a time-stepping scheme offers the solver, and the list of schemes.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <vector>

#include "linear/eigenvalues.hpp"
#include "terms/dynamics.hpp"

namespace spin::detail {

/// The times at which a step may evaluate N. They stop short of a switch, and of the end.
struct Window {
  double first, last;
};

/// A step of u_t = Lu + N(u, t) from t to t + h.
struct Step {
  const Modes& from;
  Modes& to;  ///< may be `from`; it is left alone if the step throws
  double t, h;
  Window window;
  size_t index = 0;  ///< how many whole steps came before, since the start or a restart

  /// A short step to an output time or a stop, which must leave no trace in the scheme.
  bool aside = false;

  /// If set for `estimate_span` steps in a row, with `phase` counting them from 0, this ends up
  /// as an estimate of the error of one step.
  Modes* error = nullptr;
  size_t phase = 0;

  /// Set along with it if the span is 1: a second estimate, blind in other places than the first.
  Modes* second_error = nullptr;

  /// The relative error that it is allowed, or 0 if the step is fixed.
  double tolerance = 0;

  /// The time of a stage.
  [[nodiscard]] double time(double node) const {
    return std::clamp(t + node * h, window.first, window.last);
  }
};

/// What a scheme carries from one step to the next.
struct History {
  std::vector<Modes*> arrays{};
  std::vector<long long*> counts{};
};

class LocalSymbol;

class Method {
 public:
  virtual ~Method() = default;
  virtual void step(const Step& step) = 0;

  /// 0 if no estimate can start at this step.
  [[nodiscard]] virtual size_t estimate_span(size_t /*first_index*/) const { return 1; }
  [[nodiscard]] virtual History history() { return {}; }

  /// Forgets the past. The next whole step has the index 0.
  virtual void restart() {}

  /// The relative error that goes with a relative estimate. An estimate that goes as h⁴ has an
  /// error that goes as h⁵, so about its 5/4th power; the factor 2 is a margin.
  [[nodiscard]] virtual double likely_error(double estimate) const {
    return estimate * std::min(1.0, 2 * std::pow(estimate, 0.25));
  }

  [[nodiscard]] virtual int order() const { return 4; }

  /// If it treats N implicitly: the symbol at the start of the latest step.
  [[nodiscard]] virtual const LocalSymbol* symbol() const { return nullptr; }
};

struct MethodKind;

struct MethodOptions {
  double dt;  ///< 0 under a tolerance
  const MethodKind* starter;
  size_t cf_poles, contour_points;
  std::vector<bool> has_waves;  ///< by unknown
  double growth, frequency;     ///< the fastest, of the linear part
  bool is_mild;                 ///< no mode that the grid holds is stiff at this step

  bool operator==(const MethodOptions&) const = default;
};

/// A scheme's entry in the solver's table.
struct MethodKind {
  /// Fails, with the reason, if the scheme cannot take this linear part with this step.
  void (*check)(const Eigenvalues& eigenvalues, const MethodOptions& options);

  /// About how many arrays of one unknown's size it takes.
  double (*arrays)(const Discretisation& problem, const Layout& layout,
                   const MethodOptions& options);

  std::unique_ptr<Method> (*make)(Dynamics& dynamics, const MethodOptions& options);
};

extern const MethodKind imex_bdf4, lirk4, etdrk4_cf, etdrk4_eig, ark4, rosenbrock4, epirk2, epirk4;

/// LIRK4 with its last update damped, which starts IMEX-BDF4.
extern const MethodKind damped_lirk4;

}  // namespace spin::detail
