#include "linear/phi.hpp"

#include "spectral/layout.hpp"

namespace spin::detail {
namespace {

using Z = std::complex<double>;

// A unit circle about z would pass through 0 when |z| = 1. These two stay 1/2 away from it: the
// wide one goes round it, and the narrow one keeps clear.
constexpr double wide_radius = 1.25, narrow_radius = 0.25, switch_at = 0.75;

}  // namespace

ContourPhi::ContourPhi(size_t points) {
  for (size_t k = 0; k < points; ++k) {
    const Z w =
        std::polar(1.0, 2 * pi * (static_cast<double>(k) + 0.5) / static_cast<double>(points));
    wide_.push_back({wide_radius * w, std::exp(wide_radius * w)});
    narrow_.push_back({narrow_radius * w, std::exp(narrow_radius * w)});
  }
}

PhiValues ContourPhi::operator()(Z z) const {
  const Z exp = std::exp(z);
  Z sums[3] = {};
  for (const Node& node : std::abs(z) < switch_at ? wide_ : narrow_) {
    const Z point = z + node.offset, inverse = std::conj(point) / std::norm(point);
    const Z phi1 = (exp * node.exp_offset - 1.0) * inverse, phi2 = (phi1 - 1.0) * inverse;
    sums[0] += phi1;
    sums[1] += phi2;
    sums[2] += (phi2 - 0.5) * inverse;
  }
  const auto count = static_cast<double>(wide_.size());
  return {exp, sums[0] / count, sums[1] / count, sums[2] / count};
}

}  // namespace spin::detail
