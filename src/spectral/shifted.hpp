// The shifted solve, to which everything implicit reduces.
#pragma once

#include <complex>
#include <vector>

#include "spectral/arrays.hpp"
#include "spectral/transform.hpp"

namespace spin::detail {

/// The LU factors of zT + wTL: two tridiagonal systems for each k, swept for 8 k at once. Only
/// the inverse pivots are stored. There is no pivoting, so z/w must not be real and positive.
/// With z = 0, the mean's equation is dropped and mode (0, 0) of the result is zero.
///
/// Real factors act on each of `parts` parts. Complex factors need two, and act on part 0 + i
/// part 1.
class ShiftedSolve {
 public:
  ShiftedSolve(const Transform& transform, std::complex<double> z, std::complex<double> w)
      : ShiftedSolve(transform, z, w, transform.layout().my_panels) {}

  /// For only some of this rank's panels.
  ShiftedSolve(const Transform& transform, std::complex<double> z, std::complex<double> w,
               Range panels);

  [[nodiscard]] bool is_complex() const { return complex_; }

  /// y = (z + wL)⁻¹ c. They may be the same memory.
  void solve(size_t panel, const double* c, double* y, size_t parts) const;

  /// y = (zT + wTL)⁻¹ r. They may be the same memory.
  void solve_weighted(size_t panel, const double* r, double* y, size_t parts) const;

  /// out += Re(weight (zT + wTL)⁻¹ r), for complex factors and one part. `scratch` holds two.
  void add_real_part(size_t panel, std::complex<double> weight, const double* r, double* out,
                     double* scratch) const;

  /// Likewise, y = Re(weight (z + wL)⁻¹ c). They may be the same memory.
  void solve_real_part(size_t panel, std::complex<double> weight, const double* c, double* y,
                       double* scratch) const;

  /// What does not depend on k in row j.
  struct Row {
    double t_lower, t_upper;
    std::complex<double> lower, upper, diagonal;
  };

 private:
  template <bool ApplyT>
  void sweep(size_t panel, const double* c, double* y, size_t parts) const;
  template <bool IsWhole>
  void real_part(size_t panel, std::complex<double> weight, const double* r, double* out,
                 double* scratch) const;
  [[nodiscard]] size_t pivot_offset(size_t panel) const;

  const Layout* layout_;
  Range panels_;
  bool complex_;
  std::vector<Row> rows_;
  Buffer pivots_;  // [panel][j][re, and im if complex][k]
};

/// With a positive shift, T + shift TL is indefinite for the lower k. Its elimination does not
/// pivot, and for a few values of the shift meets a pivot near zero. This is the least of them,
/// or 1.
double least_pivot(std::complex<double> shift, const Layout& layout);

}  // namespace spin::detail
