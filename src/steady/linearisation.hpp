// Newton's linear system at one iterate, preconditioned on the left. Its residual is thus about the
// relative change that the equation would make in its own time scale.
#pragma once

#include "linear/gmres.hpp"
#include "linear/shifted_jacobian.hpp"
#include "steady/totals.hpp"

namespace spin::detail {

/// What is solved, besides F = 0.
struct Constraints {
  Totals* totals = nullptr;

  /// If set, the parameter is free, and the solution lies in the plane through `anchor` across
  /// this.
  const KrylovVector* normal = nullptr;
  const KrylovVector* anchor = nullptr;

  /// With these, the units are fixed. Otherwise they follow the state, down to `floors`.
  std::span<const double> units{}, floors{};
};

class Linearisation {
 public:
  /// With a shift, a step is one of the backward Euler method, of length 1/shift. It may throw
  /// NotFinite.
  Linearisation(Family& family, const Iterate& at, const Constraints& constraints,
                double shift = 0);

  [[nodiscard]] Arnoldi& space() { return gmres_.space(); }
  [[nodiscard]] const std::vector<double>& rates() const { return scales_.rates(); }

  /// At the iterate itself, and at another by the same measure.
  [[nodiscard]] double residual() const { return residual_; }
  [[nodiscard]] double residual(const Iterate& other);

  /// Solves for the step, until `share` of the residual is left.
  void solve(double share) { explore(b_, share); }

  /// Solves for the direction of the branch instead, whose product with the normal is 1.
  void solve_for_tangent();

  /// Roughly the way that the parameter moves the state, with the length 1.
  [[nodiscard]] KrylovVector pull();

  LeastSquares::Step best_within(double radius, KrylovVector& x) {
    return gmres_.best_within(radius, x);
  }

 private:
  void find_right_side(const Iterate& at, KrylovVector& b);
  void explore(const KrylovVector& b, double share);

  std::shared_ptr<Member> member_;
  Dynamics& dynamics_;
  Constraints constraints_;
  Scales scales_;
  ShiftedJacobian shifted_;
  Gmres gmres_;
  Modes slope_, r_;
  KrylovVector b_;
  double residual_ = 0;
};

}  // namespace spin::detail
