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

/// Function e is constants[e] + Re Σ residues[e] term(x).
struct RationalFit {
  struct Pole {
    std::complex<double> position;  ///< one of each conjugate pair
    bool is_far;  ///< its term vanishes at 0, so that it need not cancel with the constant
    std::vector<std::complex<double>> residues;

    [[nodiscard]] std::complex<double> term(double x) const {
      return (is_far ? -x : 1) / (x - position);
    }
  };

  /// The worst error, over its tolerance.
  [[nodiscard]] double excess(const Sample& sample) const;

  std::vector<double> constants;
  std::vector<Pole> poles;
};

/// By the AAA algorithm of Nakatsukasa, Sète and Trefethen, to `looseness` times the tolerances.
/// The x must be positive. It gives nothing if some tens of poles will not do.
std::optional<std::vector<std::complex<double>>> find_poles(const std::vector<Sample>& samples,
                                                            double looseness);

/// By least squares. The poles that are beyond `far` come last.
RationalFit with_residues(const std::vector<Sample>& samples,
                          const std::vector<std::complex<double>>& poles, double far);

}  // namespace spin::detail
