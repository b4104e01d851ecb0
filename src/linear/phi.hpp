// φ₀(z) = e^z, and φ_{l+1}(z) = (φ_l(z) - 1/l!) / z.
#pragma once

#include <array>
#include <complex>
#include <vector>

namespace spin::detail {

using PhiValues = std::array<std::complex<double>, 4>;

/// φ₀..φ₃ by Cauchy's integral over a circle of `points` points, which avoids their cancellation.
class ContourPhi {
 public:
  explicit ContourPhi(std::size_t points = 32);
  PhiValues operator()(std::complex<double> z) const;

 private:
  struct Node {
    std::complex<double> offset, exp_offset;
  };
  std::vector<Node> wide_, narrow_;
};

}  // namespace spin::detail
