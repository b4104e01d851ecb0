// GMRES's small least-squares problem, kept triangular by plane rotations.
#pragma once

#include <vector>

namespace spin::detail {

class LeastSquares {
 public:
  explicit LeastSquares(double beta = 0) : right_{beta} {}

  /// Takes a column of the Hessenberg matrix, and returns the residual.
  double add(std::vector<double> column);

  [[nodiscard]] std::vector<double> solution() const;

  /// In the basis.
  [[nodiscard]] std::vector<double> residual() const;

  struct Step {
    std::vector<double> y;
    double length, residual;
  };

  /// The best solution that is no longer than `radius`.
  [[nodiscard]] Step within(double radius) const;

 private:
  struct Turn {
    double c, s;

    void apply(double& a, double& b) const {
      const double first = c * a + s * b;
      b = c * b - s * a;
      a = first;
    }
  };

  std::vector<std::vector<double>> columns_;
  std::vector<Turn> turns_;
  std::vector<double> right_;
};

}  // namespace spin::detail
