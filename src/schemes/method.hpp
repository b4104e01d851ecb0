// What a time-stepping scheme offers the solver, and the list of schemes.
#pragma once

#include <memory>
#include <vector>

#include "linear/eigenvalues.hpp"
#include "terms/dynamics.hpp"

namespace spin::detail {

/// A step of u_t = Lu + N(u, t) from t to t + h.
struct Step {
  const Modes& from;
  Modes& to;  ///< may be `from`; it is left alone if the step throws
  double t, h;
  size_t index = 0;  ///< how many steps came before

  /// A short step to an output time, which must leave no trace in the scheme.
  bool aside = false;

  /// If set for `estimate_span` steps in a row, with `phase` counting them from 0, this ends up
  /// as an estimate of the error of one step.
  Modes* error = nullptr;
  size_t phase = 0;
};

/// What a scheme carries from one step to the next.
struct History {
  std::vector<Modes*> arrays{};
  std::vector<double*> numbers{};
};

class Method {
 public:
  virtual ~Method() = default;
  virtual void step(const Step& step) = 0;
  [[nodiscard]] virtual size_t estimate_span(size_t /*first_index*/) const { return 1; }
  [[nodiscard]] virtual History history() { return {}; }
};

struct MethodOptions {
  double dt;  ///< 0 under a tolerance
  bool starts_with_cf;
  size_t cf_poles, contour_points;
};

/// A scheme's entry in the solver's table.
struct MethodKind {
  /// Fails, with the reason, if the scheme cannot take this linear part with this step.
  void (*check)(const Eigenvalues& eigenvalues, const MethodOptions& options);

  /// About how many arrays of one unknown's size it takes.
  double (*arrays)(const Problem::Data& problem, const Layout& layout,
                   const MethodOptions& options);

  std::unique_ptr<Method> (*make)(Dynamics& dynamics, const MethodOptions& options);
};

extern const MethodKind imex_bdf4, lirk4, etdrk4_cf, etdrk4_eig;

}  // namespace spin::detail
