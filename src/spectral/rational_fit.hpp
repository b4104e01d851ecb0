// Rational functions with common poles, fitted to samples.
#pragma once

#include <complex>
#include <optional>
#include <vector>

namespace spin::detail {

/// Several real functions at one point, each with the error that it is allowed there.
struct Sample {
  double x;
  std::vector<double> values, tolerances;
};

/// Function e is constants[e] + Re Σ residues[e] / (x - position).
struct RationalFit {
  struct Pole {
    std::complex<double> position;  ///< one of each conjugate pair
    std::vector<std::complex<double>> residues;
  };

  /// The worst error, over its tolerance.
  [[nodiscard]] double excess(const Sample& sample) const;

  std::vector<double> constants;
  std::vector<Pole> poles;
};

/// The poles come from the AAA algorithm of Nakatsukasa, Sète and Trefethen, and the residues from
/// least squares. The x must be positive. It gives nothing if some tens of poles will not do.
std::optional<RationalFit> fit_rational(const std::vector<Sample>& samples);

}  // namespace spin::detail
