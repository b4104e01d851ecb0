// The search for the Jacobian's rightmost eigenvalues, as those of (s - J)⁻¹.
//
// Each run starts from a random state, and so finds one more copy of every eigenvalue. The runs end
// when one finds nothing that is wanted. A shift far to the right makes the solves cheap, and a
// near one tells close rates apart, so it moves in while a run is slow. A near shift hides fast
// oscillations, so short runs from ever further out then look for those.
#pragma once

#include "linear/gmres.hpp"
#include "linear/krylov_schur.hpp"
#include "linear/shifted_jacobian.hpp"
#include "steady/scales.hpp"
#include "terms/resolution.hpp"

namespace spin::detail {

struct Demand {
  size_t count = 0;
  size_t most_unstable = 0;  ///< besides, all that grow, up to this many, and the zero modes
  double tolerance = 1e-9;
  double state_error = 0;  ///< relative
};

/// The highest degree that the filter leaves whole, with some room.
inline size_t sure_degree(const Layout& layout) { return std::min(layout.n, layout.m) * 2 / 5; }

/// By real part. Of those that tie, the slower oscillation comes first.
[[nodiscard]] inline double rank_of(std::complex<double> rate) {
  return rate.real() - 1e-6 * std::abs(rate.imag());
}

class Rightmost {
 public:
  using Z = std::complex<double>;

  struct Estimate {
    size_t block;
    Z rate;
    bool is_pair;
    double residual;  // relative
    double error;     // of the rate; infinite if it is mere noise
  };

  /// The most active vectors of a run.
  static constexpr size_t window = 48;

  /// Searches, where the member's Jacobian now is.
  Rightmost(Member& member, const Scales& scales, std::vector<double> units, const Demand& demand);

  /// Whether it found all that was demanded.
  [[nodiscard]] bool is_complete() const { return is_complete_; }

  /// Roughly, the fastest rate that was not.
  [[nodiscard]] std::optional<Estimate> next() const { return next_; }

  /// The scale of the rates, and what cannot be told from zero in the real part of one.
  [[nodiscard]] double scale() const { return scale_; }
  [[nodiscard]] double negligible(Z rate = 0) const;

  /// d(s - J)⁻¹ on a basis of what was found; and the rate for one of its eigenvalues.
  [[nodiscard]] Eigen::MatrixXd project();
  [[nodiscard]] std::complex<double> rate_of(std::complex<double> value) const {
    return shift_ - distance_ / value;
  }

  /// A sum of that basis.
  [[nodiscard]] KrylovVector combined(const Eigen::VectorXd& weights);

  /// How far that combination is from being a mode with this rate, without the filter: from 0 to 2.
  [[nodiscard]] double misfit(std::complex<double> rate, const Eigen::VectorXcd& weights);

  /// How well the grid resolves such a sum, before the filter hides it.
  [[nodiscard]] Tails tails_of(const KrylovVector& x);

 private:
  enum class Aim { converge, look };
  enum class Result { found, nothing, moved, stuck };

  void aim_at(double from, double distance);
  void solve(const KrylovVector& x, KrylovVector& out);
  void apply(const KrylovVector& x, KrylovVector& out);
  bool exhaust(Aim aim);
  Result run(Aim aim);
  [[nodiscard]] std::vector<Estimate> estimates(const RealSchur& ritz) const;
  [[nodiscard]] bool is_wanted(Z rate, const std::vector<Z>& found) const;
  bool lock(RealSchur ritz, std::vector<Estimate>& rest);
  bool move_in(const std::vector<Estimate>& rest, size_t idle);
  [[nodiscard]] bool oscillates(const Estimate& each) const;
  [[nodiscard]] double top() const;

  Member& member_;
  const Scales& scales_;
  Demand demand_;
  KrylovSchur krylov_;
  Gmres gmres_;
  std::optional<ShiftedJacobian> shifted_;
  Modes r_;
  KrylovVector b_;
  std::vector<Z> found_;
  std::optional<Estimate> next_;
  double shift_ = 0, distance_ = 0;  // s, and about how far it is from the top
  double scale_;
  double failed_shift_ = -HUGE_VAL;   // the solves are too hard from here down
  size_t runs_ = 0, iterations_ = 0;  // the second of the latest solve
  bool is_complete_ = true;
};

}  // namespace spin::detail
