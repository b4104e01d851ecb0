// The totals that an equation conserves. Each leaves a family of steady states, so Newton's method
// is given the equation plus a term that relaxes the total to its value in the guess.
#pragma once

#include "steady/scales.hpp"

namespace spin::detail {

class Totals {
 public:
  Totals() = default;

  /// Finds them by trial, among the sums of: each unknown's integral; its first moments; its
  /// integral with each coefficient that divides its equation; and, `with_squares`, its squared
  /// norm.
  Totals(const Iterate& guess, std::span<const double> units, bool with_squares);

  /// Adds the mean of an unknown, whether or not it is conserved.
  void keep_mean(const Iterate& guess, size_t unknown);

  [[nodiscard]] bool is_empty() const { return totals_.empty(); }
  [[nodiscard]] bool has_squares() const;

  /// Sets the directions in which they relax.
  void linearise(Dynamics& dynamics, const Modes& u, std::span<const double> rates,
                 std::span<const double> units);

  /// Adds that term, with its sign turned, to r; or its derivative along x.
  void add_excess(Dynamics& dynamics, const Modes& u, Modes& r) const;
  void add_change(const Dynamics& dynamics, const Modes& x, Modes& r) const;

 private:
  // The mean of weight·u + Σ squares[i] |u_i|²/2.
  struct Total {
    Modes weight;
    std::vector<double> squares;
    double target = 0;
    Modes derivative{}, direction{};  // once linearised

    [[nodiscard]] Modes gradient(const Dynamics& dynamics, const Modes& u, double share = 1) const;
    [[nodiscard]] double value(Dynamics& dynamics, const Modes& u) const;
  };

  struct Candidate {
    Total total;
    double leak;  // that still counts as none
  };

  static std::vector<Candidate> candidates(Dynamics& dynamics, bool with_squares);

  std::vector<Total> totals_;
};

}  // namespace spin::detail
