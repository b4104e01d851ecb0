// The values that an equation's text leaves out, each in one number, so that a checkpoint of
// another problem can be told. Their order is part of its format.
#pragma once

#include "dsl/discretise.hpp"

namespace spin::detail {

/// A sum with irregular weights, which rounding barely moves. Another machine may sample the same
/// function to slightly different bits.
struct Fingerprint {
  double value = 0, slack = 0;
  std::string what{};
};

/// Data in time goes by its value at t, so that a run can go on with a longer series. With no t,
/// its place is left at zero.
std::vector<Fingerprint> fingerprints_of(const Discretisation& problem, std::optional<double> t);

void require_same_prints(const std::vector<Fingerprint>& found,
                         const std::vector<Fingerprint>& expected);

}  // namespace spin::detail
