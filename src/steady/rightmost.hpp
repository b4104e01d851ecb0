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

namespace spin::detail {

struct Demand {
  size_t count = 0;
  size_t most_unstable = 0;  ///< besides, all that do not decay, up to this many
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
  /// The most active vectors of a run.
  static constexpr size_t window = 48;

  /// Searches, where the member's Jacobian now is.
  Rightmost(Member& member, const Scales& scales, std::vector<double> units, const Demand& demand);

  /// Whether it found all that was demanded.
  [[nodiscard]] bool is_complete() const { return is_complete_; }

  /// Roughly, the fastest rate that was not.
  [[nodiscard]] std::optional<std::complex<double>> next() const { return next_; }

  /// The scale of the rates, and what cannot be told from zero.
  [[nodiscard]] double scale() const { return scale_; }
  [[nodiscard]] double negligible() const;

  /// (s - J)⁻¹ on a basis of what was found, with s = shift().
  [[nodiscard]] KrylovSchur::Projection project();
  [[nodiscard]] double shift() const { return shift_; }
  [[nodiscard]] Arnoldi& basis() { return krylov_.basis(); }

 private:
  using Z = std::complex<double>;
  enum class Aim { converge, look };
  enum class Result { found, nothing, moved, stuck };

  struct Estimate {
    size_t block;
    Z rate;
    bool is_pair;
    double residual;  // relative
    double error;     // of the rate; infinite if it is mere noise
  };

  void aim_at(double shift);
  void apply(const KrylovVector& x, KrylovVector& out);
  bool exhaust(Aim aim);
  Result run(Aim aim);
  [[nodiscard]] std::vector<Estimate> estimates(const RealSchur& ritz) const;
  [[nodiscard]] bool is_wanted(Z rate, const std::vector<Z>& found) const;
  bool lock(RealSchur ritz, std::vector<Estimate>& rest);
  bool move_in(const std::vector<Estimate>& rest);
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
  std::optional<Z> next_;
  double shift_ = 0, scale_;
  double failed_shift_ = -HUGE_VAL;  // the solves are too hard from here down
  size_t runs_ = 0;
  bool is_complete_ = true;
};

}  // namespace spin::detail
