// Watches a run for a fixed step that is too large. Now and then it asks a step for an estimate of
// its error.
#pragma once

#include "solver/context.hpp"
#include "solver/error_ledger.hpp"
#include "solver/gauge.hpp"
#include "terms/barriers.hpp"
#include "terms/forcing.hpp"

namespace spin::detail {

class StepMonitor {
 public:
  explicit StepMonitor(const Context& run);

  /// Forgets all about earlier states. `steps` counts whole steps from t_start, here and below.
  void start(const Modes& u, Count steps);

  /// The user has put another state in place of the old one.
  void replace(const Modes& old, const Modes& u);

  /// The problem has other inputs.
  void renew();
  /// Drops any estimate that is under way.
  void interrupt() { span_ = phase_ = 0; }

  /// The run has gone back by a step.
  void after_rewind() {
    interrupt();
    barriers_.forget();
  }

  /// The run will pause or end there, so the steps before are watched.
  void aim_at(Count steps) { last_step_ = steps; }

  /// Around each step. One to an output time is not kept.
  void before(Step& step, Method& method, const Forcing::View& view, Count steps, bool is_kept);
  void after(const Step& step, const Method& method, const Forcing::View& view, Count steps);

  /// The user is about to see `u`, so errors that have yet to fade count.
  void look(const Modes& u, double t, const Method& method, Count steps);

  /// Whether the steps have lost all accuracy while the solution grew a millionfold.
  [[nodiscard]] bool has_exploded() const { return has_exploded_; }

 private:
  struct Unknown {
    Scale scale;
    double norm = 0;           // at the latest estimate
    double accurate_norm = 0;  // the largest while the steps were accurate
    double errors_since = 0;   // the relative errors since then, added up
    bool errors_add_up = false;

    [[nodiscard]] bool explodes(double now) const;
  };

  [[nodiscard]] bool is_due(const Step& step, const Method& method, size_t span, Count steps) const;
  [[nodiscard]] bool forcing_quickens(const Forcing::View& view);
  [[nodiscard]] std::vector<double> errors_in(const Modes& error, std::span<const double> floors);
  [[nodiscard]] std::vector<double> retentions(Modes& error, std::span<const double> errors);
  [[nodiscard]] std::vector<double> scales(std::span<const Size> sizes) const;
  void record_estimate(const Step& step, std::span<const Size> sizes,
                       std::span<const double> floors, Count steps);
  void record_surprise(const Step& step, const Forcing::Surprise& surprise,
                       std::span<const double> floors, Count steps);
  void follow_growth(Unknown& unknown, double norm, double error, double count);
  void check_barriers(const Modes& u, double t);
  void warn(const ErrorLedger::Verdict& verdict, const Method& method);

  Context run_;
  std::vector<Unknown> unknowns_;
  ErrorLedger ledger_;
  Barriers barriers_;
  Modes error_, second_error_;
  std::vector<double> quickest_;  // each factor's largest fourth difference, of late
  size_t span_ = 0, phase_ = 0;   // of the estimate that is under way

  // In steps.
  std::optional<Count> estimate_began_;
  Count estimate_ended_ = 0, forcing_jumped_ = 0, last_step_ = 0;

  Count unjudged_restarts_ = 0;  // in a row
  bool has_quickened_ = false;   // the forcing, at the latest estimate
  bool is_inaccurate_ = false, has_exploded_ = false;
};

}  // namespace spin::detail
