// A point of a branch, and its stability.
#pragma once

#include "steady/newton.hpp"
#include "steady/rates.hpp"

namespace spin::detail {

struct Node {
  Iterate at;
  double s = 0;            ///< how far it is along the present step
  KrylovVector tangent{};  ///< d/ds, if it has been found

  /// Fastest first: all that grow, the zero modes, and at least one more.
  std::vector<Rate> rates{};

  /// How many modes grow, or -1. At a change of stability, that is anything from `unstable` to
  /// `most`.
  int unstable = -1, most = -1;
  bool is_fold = false, is_bifurcation = false;

  [[nodiscard]] size_t zero_modes() const;

  /// Without the rates that are nearest to zero.
  [[nodiscard]] std::vector<Rate> rates_but(size_t zeros) const;
};

using SharedNode = std::shared_ptr<Node>;

/// What all the steps of a branch share. Lengths are in `units` for the state, and in its range for
/// the parameter.
struct Path {
  /// Newton's method from a prediction: across `normal`, or with none at its own parameter.
  [[nodiscard]] SharedNode correct(const KrylovVector& predicted, const KrylovVector* normal);

  /// The one whose product with `normal` is 1. Returns whether one was found within `radius`.
  bool find_tangent(Node& node, const KrylovVector& normal, double radius);

  /// Finds at least `count` rates, unless stability is left out.
  void judge(Node& node, size_t count = 0);

  Family& family;
  int max_unstable;
  Totals totals{};
  std::vector<double> units{};
};

}  // namespace spin::detail
