// From a field to the weights of its harmonics, and back, one order at a time.
//
// A real function is Σ w(l, k) P(θ) e^{ik(λ+π)} over the degrees l and the orders -l ≤ k ≤ l, with
// the P of legendre.hpp. The term of -k is the conjugate of that of k, so only k ≥ 0 is kept. The
// order n/2 is one cosine on the grid, and its weight stands for both terms.
#pragma once

#include <complex>
#include <span>

#include "analysis/legendre.hpp"
#include "field/values.hpp"

namespace spin::detail {

/// w(l, k) of one order, from l = k up.
using OrderWeights = std::span<const std::complex<double>>;

/// Calls `take(part, k, weights up to degree highest)` for `scale` times a whole field, where that
/// is of size 1 or less. The weights are exact for the series. Orders that hold only rounding are
/// skipped. One thread makes all the calls of a panel, in order.
void project_orders(const Values& values, size_t highest, double scale,
                    FunctionRef<void(size_t part, size_t k, OrderWeights)> take);

/// Sums one order into its column of a panel in mixed form.
void sum_order(const Layout& layout, std::span<const Rings> all_rings, size_t k,
               OrderWeights weights, double* column);

}  // namespace spin::detail
