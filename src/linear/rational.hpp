// Rational approximations of φ₀..φ₃ on the negative real axis, with common poles.
#pragma once

#include "linear/phi.hpp"

namespace spin::detail {

/// φ_l(z) ≈ Σ residues[l] / (z - position) over the poles and their conjugates, plus `constant`
/// for φ₀.
struct RationalPhi {
  struct Pole {
    std::complex<double> position;
    PhiValues residues;
  };

  /// The Carathéodory-Fejér approximation with `p` poles, an even number.
  explicit RationalPhi(std::size_t p);

  PhiValues operator()(std::complex<double> z) const;

  std::vector<Pole> poles;  ///< those above the real axis
  double constant = 0;
};

}  // namespace spin::detail
