// The implicit solve of an IMEX scheme.
#pragma once

#include "linear/resolvent.hpp"
#include "terms/dynamics.hpp"

namespace spin::detail {

/// (I - γL)⁻¹ on a state, factorised again only when γ changes.
class ImplicitSolve {
 public:
  explicit ImplicitSolve(const Dynamics& dynamics) : dynamics_(dynamics) {}

  void prepare(double gamma) {
    if (resolvent_ && gamma == gamma_) return;
    resolvent_.emplace(dynamics_.transform(), dynamics_.problem(), gamma, dynamics_.parts());
    if (gamma_ == 0)
      scratch_ = Scratch(dynamics_.transform().threads(), resolvent_->scratch_size());
    gamma_ = gamma;
  }

  void operator()(Task task, const double* c, double* y, const std::vector<bool>& skipped = {}) {
    resolvent_->apply(task.panel, c, y, scratch_[task.thread], skipped);
    dynamics_.copy_globals(c, y);
  }

 private:
  const Dynamics& dynamics_;
  double gamma_ = 0;
  std::optional<Resolvent> resolvent_;
  Scratch scratch_;
};

}  // namespace spin::detail
