// The associated Legendre functions P of one order k, normalised so that P(θ) e^{ikλ} has unit
// norm on the sphere, with the Condon-Shortley phase.
//
// The usual recurrence in cos θ loses l² roundings near a pole. This one carries a difference,
// which vanishes there, and loses about l:
//
//   D(l+1) = keep D(l) - pull (1 - cos θ) P(l),    P(l+1) = grow P(l) + D(l+1).
//
// It serves the northern hemisphere, and P(π - θ) = (-1)^(l-k) P(θ) gives the rest.
#pragma once

#include <array>
#include <vector>

#include "spectral/layout.hpp"

namespace spin::detail {

/// Rows of a grid whose recurrences run side by side. Those past `rows.count` are padding.
struct Rings {
  static constexpr size_t size = 8;
  using Numbers = std::array<double, size>;

  Range rows;
  Numbers sine{}, versine{};  // sin θ and 1 - cos θ
};

/// The rows θ = 2πp/m ≤ π/2.
std::vector<Rings> northern_rings(size_t m);

class Legendre {
 public:
  /// For the degrees from `order` to `highest`.
  Legendre(size_t order, size_t highest);

  /// Calls `visit(l, P of degree l on each ring)` for each degree in turn. Values below 1e-40 may
  /// be given as zero.
  template <class Visit>
  void walk(const Rings& rings, const Visit& visit) const {
    State state = start(rings);
    for (size_t i = 0; i < steps_.size(); ++i) {
      if (i % steps_between_rescales == 0) rescale(state);
      const Step step = steps_[i];
      Rings::Numbers values;
      for (size_t r = 0; r < Rings::size; ++r) {
        values[r] = state.visible[r] * state.p[r];
        state.d[r] = step.keep * state.d[r] - step.pull * rings.versine[r] * state.p[r];
        state.p[r] = step.grow * state.p[r] + state.d[r];
      }
      visit(order_ + i, values);
    }
  }

 private:
  struct Step {
    double keep, pull, grow;
  };

  // P starts as a multiple of sin^k θ, which can be far below the smallest double and still grow
  // to order 1. So a ring's P and D are held magnified, `level` times over.
  struct State {
    Rings::Numbers p, d, visible;  // visible is 1 at level 0, and else 0
    std::array<long long, Rings::size> level;
  };

  static constexpr size_t steps_between_rescales = 16;

  [[nodiscard]] State start(const Rings& rings) const;
  static void rescale(State& state);

  size_t order_;
  double first_;  // P / sin^k θ at degree k
  std::vector<Step> steps_;
};

}  // namespace spin::detail
