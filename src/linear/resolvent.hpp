// (I - γ A(Δ))⁻¹ for any matrix A of functions of Δ, as shifted solves.
#pragma once

#include <complex>
#include <optional>
#include <vector>

#include "linear/fractions.hpp"
#include "spectral/shifted.hpp"

namespace spin::detail {

class Resolvent {
 public:
  /// It acts on states with `parts` parts for each unknown: two if the problem or γ is complex.
  Resolvent(const Transform& transform, const LinearOperator& linear, std::complex<double> gamma,
            size_t parts);

  /// On one panel of a state. `c` and `y` may be the same memory. `scratch` has room for
  /// `scratch_size()` doubles, which is the same for every γ.
  /// The blocks whose unknowns are `skipped` may be left as they are in y.
  void apply(size_t panel, const double* c, double* y, double* scratch,
             const std::vector<bool>& skipped = {}) const;
  [[nodiscard]] size_t scratch_size() const { return scratch_size_; }

  /// One unknown with A = a₀ + a₁Δ: a single solve, or without a₁ a multiplication.
  struct Simple {
    size_t unknown;
    std::complex<double> factor;
    std::optional<ShiftedSolve> solve;
  };

  /// A block that has no partial fractions: y = out (I + UΔ)⁻¹ in c, with U upper triangular. All
  /// are row-major.
  struct Triangular {
    std::vector<size_t> unknowns;
    std::vector<std::complex<double>> in, u, out;
    std::vector<ShiftedSolve> solves;  // I + U_ii Δ
  };

  /// A block with functions of the degree, as a matrix over the parts. If it is near the identity,
  /// the operator is only the difference, so that its error falls with γ.
  struct General {
    std::vector<size_t> parts;
    bool is_difference;
    DegreeOperator inverse;
  };

 private:
  void apply(const General& block, size_t panel, const double* c, double* y, double* scratch) const;
  void apply(const Triangular& block, size_t panel, const double* c, double* y,
             double* scratch) const;

  const Layout* layout_;
  size_t parts_, scratch_size_ = 0;
  std::vector<Simple> simple_;
  std::vector<Fractions> fractions_;
  std::vector<Triangular> triangular_;
  std::vector<General> general_;

  // If the operator needs exact means, they are solved apart, by this matrix, so that totals hold
  // on a coarse grid too.
  std::vector<std::vector<std::complex<double>>> of_means_;
};

/// About how many arrays of one unknown's size a Resolvent takes.
double resolvent_arrays(const Discretisation& problem);

}  // namespace spin::detail
