// The isotropic filter. Beyond degree m/2 - 1/2, the eigenvectors of the discrete Laplacian are no
// spherical harmonics, and explicit derivatives would make some of them grow. This removes them,
// and keeps nine tenths of the degrees to 1e-12. It is a function of Δ, and so a sum of shifted
// solves.
#pragma once

#include "spectral/shifted.hpp"

namespace spin::detail {

class DegreeFilter {
 public:
  /// With `dealias`, it does the same for the smaller grid that the 2/3 rule leaves.
  DegreeFilter(const Transform& transform, bool dealias);

  /// How many real arrays it takes, at most, on a grid large enough for that to matter.
  static constexpr double arrays = 9;

  /// On one part of a panel. It keeps the mean, and returns the largest coefficient that it
  /// removed.
  double apply(Task task, double* modes);

 private:
  // Panels that share a cut-off.
  struct Group {
    Range panels;
    std::vector<std::complex<double>> weights;
    std::vector<ShiftedSolve> solves;
  };

  const Layout* layout_;
  std::vector<Group> groups_;
  std::vector<double> zonal_;  // a row of factors for each panel
  Scratch scratch_;
};

}  // namespace spin::detail
