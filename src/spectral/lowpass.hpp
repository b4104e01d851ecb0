// A rational step function.
#pragma once

#include <complex>
#include <vector>

namespace spin::detail {

struct Fraction {
  std::complex<double> pole, residue;
};

/// Re Σ residue / (x - pole) is within 1e-12 x of 1 for x in [0, 1], and in [0, 0.01] from `stop`
/// on.
std::vector<Fraction> lowpass(double stop);

}  // namespace spin::detail
