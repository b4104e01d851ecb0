// Finds a step that has jumped over a point at which the solution should have stopped.
//
// The sink in u_t = 0.2 - u/(K + u) is close to 1 on both sides of u = 0, and differs from it only
// where |u| is about K. A step that is far longer than K has no stage there, and so no estimate of
// its error sees that u comes to rest at K/4.
//
// Such narrow features lie where an argument of a quotient or a function is zero. So for each such
// argument w that is linear in the unknowns, and each point at which w has changed sign, the
// reaction is evaluated at w = 0. If it would have turned w back there, the step has crossed a
// barrier. Terms that are not pointwise are left out of the reaction.
#pragma once

#include "terms/dynamics.hpp"

namespace spin::detail {

class Barriers {
 public:
  explicit Barriers(Dynamics& dynamics);

  /// How many arrays of one unknown's size it takes.
  static double arrays(const Discretisation& problem);

  /// The problem has other inputs.
  void renew();

  /// Remembers this state, unless it has one to compare with already.
  void start_unless_begun(const Modes& u, double t);
  void forget() { before_ = {}; }

  /// An unknown that has crossed a barrier since the remembered state, in steps of h; or null.
  [[nodiscard]] const Side* crossed(const Modes& u, double t, double h);

  /// Remembers the state that `crossed` was last given.
  void move_on() { before_ = std::move(after_); }

 private:
  struct State {
    std::vector<SharedValues> values;
    double t = 0;
  };

  [[nodiscard]] const Discretisation& problem() const { return dynamics_.problem(); }
  [[nodiscard]] std::complex<double> value(const State& state, TermId unknown, size_t point) const;
  void find_argument(const State& state, const Affine& w, std::vector<double>& out) const;
  [[nodiscard]] bool is_crossed(const Affine& w, std::span<const TermId> reaction, double h);
  [[nodiscard]] double rate(const Affine& w, std::span<const TermId> reaction, size_t point,
                            double level);

  void set_leaf(TermId id, size_t point);

  Dynamics& dynamics_;
  std::vector<Affine> arguments_;
  std::vector<std::vector<TermId>> reactions_;  // by argument: the terms of its rate, in order
  std::vector<std::complex<double>> values_, operands_;
  State before_, after_;
  std::vector<double> w_before_, w_after_;
};

}  // namespace spin::detail
