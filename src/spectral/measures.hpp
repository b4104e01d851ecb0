// Sizes of arrays: sums of squares, and the tail of the spectrum.
#pragma once

#include <span>
#include <vector>

#include "spectral/operators.hpp"

namespace spin::detail {

/// Clenshaw-Curtis weights: ∫ f sin θ dθ = Σ weights[p] f(θ_p) for cosine series of degree m/2.
std::vector<double> quadrature_weights(size_t m);

/// One panel's share of ∫ (scale f)(scale g) over the sphere, from the mixed form of one part of
/// each.
double integral_of_product(const Layout& layout, size_t panel, std::span<const double> weights,
                           const double* f, const double* g, double scale);

/// Adds up terms that each belong to one rank, and are zero on the others. The result has the
/// same bits for any number of ranks or threads.
double ordered_sum(const Ranks& ranks, std::span<double> terms);

/// The largest coefficient, and the largest in the top tenth of the band in either direction.
struct Peaks {
  double all = 0, tail_in_theta = 0, tail_in_lambda = 0;
  double varying = 0;  ///< the largest but for the constant term
};

/// Of `parts` parts from `first` on, over all ranks.
Peaks peaks(const Transform& transform, const Modes& modes, size_t first, size_t parts,
            Bandwidth band);

}  // namespace spin::detail
