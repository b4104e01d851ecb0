// A matrix of functions of the degree, applied to the parts of a panel.
//
// Smooth functions are fitted by rational ones of λ, and take a shifted solve for each pole. Any
// others go by way of the Laplacian's eigenvectors.
#pragma once

#include "spectral/degree_table.hpp"
#include "spectral/eigenbasis.hpp"
#include "spectral/operators.hpp"
#include "spectral/rational_fit.hpp"

namespace spin::detail {

struct DegreeMatrix {
  size_t size;

  /// Writes its entries by rows. Beyond the grid's degrees, it is called between them too.
  FunctionRef<void(double lambda, double* entries)> at;

  /// A solve must follow its matrix roughly on the modes that are no harmonics, to be stable there.
  /// A product need only stay bounded.
  bool is_solve = false;
};

/// The highest degree for which a function of the degree is exact.
inline size_t top_degree(const Layout& layout) { return std::max(layout.n, layout.m) / 2; }

/// Within about 1e-11, if there is one that shifted solves can apply.
std::optional<RationalFit> fit_by_degree(const Layout& layout, const DegreeMatrix& matrix);

class DegreeOperator {
 public:
  DegreeOperator(const Transform& transform, const DegreeMatrix& matrix, RationalFit fit);
  DegreeOperator(const Transform& transform, const DegreeMatrix& matrix, const Eigenbasis& basis);

  /// How many real arrays a fitted one usually takes, at most.
  static constexpr double arrays = 16;

  /// In panels of one part.
  static constexpr size_t scratch_panels(size_t size) { return size + 3; }

  /// No output is an input.
  void apply(size_t panel, std::span<const double* const> in, std::span<double* const> out,
             double* scratch) const;

 private:
  void add_fractions(size_t panel, size_t column, const double* x, std::span<double* const> out,
                     double* scratch) const;
  void apply_eigenbasis(size_t panel, std::span<const double* const> in,
                        std::span<double* const> out, double* scratch) const;

  const Layout* layout_;
  size_t size_;
  std::vector<double> of_mean_;
  RationalFit fit_;
  std::vector<ShiftedSolve> solves_;
  const Eigenbasis* basis_ = nullptr;
  Modes factors_;  // in that basis, by entry
};

}  // namespace spin::detail
