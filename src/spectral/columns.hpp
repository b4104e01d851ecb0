// The transform in colatitude.
#pragma once

#include "spectral/fft.hpp"
#include "spectral/layout.hpp"

namespace spin::detail {

/// Columns of even k are even in θ, and those of odd k are odd. A vector's components have it
/// flipped.
enum class Parity { natural, flipped };

/// Takes one panel of one part between its mixed and modes forms, which may be the same memory.
class ColumnTransform {
 public:
  ColumnTransform(const Layout& layout, Planning planning);

  /// The doubles that `scratch` must have room for.
  [[nodiscard]] size_t scratch_size() const;

  void forward(size_t panel, const double* mixed, double* modes, double* scratch,
               Parity parity = Parity::natural) const;
  void inverse(size_t panel, const double* modes, double* mixed, double* scratch,
               Parity parity = Parity::natural) const;

 private:
  void clear_unused(size_t panel, double* modes) const;

  Layout layout_;
  size_t stride_;  // between the columns in scratch
  Fft fft_;
};

}  // namespace spin::detail
