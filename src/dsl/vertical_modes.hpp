// The real basis in which `helmholtz` with a matrix falls apart into single layers.
#pragma once

#include <complex>
#include <spin/dsl/supply.hpp>

namespace spin::detail {

struct VerticalModes {
  /// Fails if the matrix has no sound basis of eigenvectors.
  explicit VerticalModes(const LayerMatrix& matrix);

  /// By mode. One with a positive imaginary part is followed by its conjugate, and their two modes
  /// are the real and the imaginary part of its eigenvector.
  std::vector<std::complex<double>> eigenvalues;
  LayerMatrix to_modes{}, to_layers{};
};

}  // namespace spin::detail
