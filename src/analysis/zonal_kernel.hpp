// What a convolution does to each degree.
#pragma once

#include <complex>
#include <spin/support/function_ref.hpp>
#include <vector>

namespace spin::detail {

/// 2π ∫ k(s) P_l(s) ds for l = 0..top, by the theorem of Funk and Hecke. k may jump, and may be
/// singular at the ends. Fails if it is not finite elsewhere, or cannot be integrated.
std::vector<std::complex<double>> kernel_spectrum(FunctionRef<std::complex<double>(double)> k,
                                                  std::size_t top);

}  // namespace spin::detail
