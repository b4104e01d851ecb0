// The growth rates about a steady state.
#pragma once

#include "linear/dense.hpp"
#include "steady/rightmost.hpp"

namespace spin::detail {

struct Rate {
  std::complex<double> value;
  double margin;              ///< a real part within this may be zero
  Eigen::VectorXcd vector{};  ///< in the search's basis
};

/// Of all that the search found, fastest first. Those of a multiple rate have orthogonal vectors.
/// A vector's real and imaginary parts are orthogonal too, and the first is the larger.
std::vector<Rate> rates_of(Rightmost& search);

/// Warns if the grid does not resolve their modes.
void check_modes(Family& family, Rightmost& search, std::span<const Rate> rates);

/// Warns if the rates may be wrong for what the linearisation cannot see: a jump in the equation,
/// or modes beyond the grid that would grow faster than `least`.
void check_blind_spots(Family& family, Member& member, double least);

}  // namespace spin::detail
