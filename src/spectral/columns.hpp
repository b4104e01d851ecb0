// The transform in colatitude.
#pragma once

#include "spectral/lane_fft.hpp"
#include "spectral/layout.hpp"

namespace spin::detail {

/// Columns of even k are even in θ, and those of odd k are odd. A vector's components have it
/// flipped.
enum class Parity { natural, flipped };

/// Takes one panel of one part between its mixed and modes forms, which may be the same memory.
class ColumnTransform {
 public:
  ColumnTransform(const Layout& layout, Planning planning)
      : layout_(layout), fft_(layout.m, planning) {}

  /// The doubles that `scratch` must have room for.
  [[nodiscard]] size_t scratch_size() const { return fft_.size(); }

  void forward(size_t panel, const double* mixed, double* modes, double* scratch,
               Parity parity = Parity::natural) const;

  /// Row i of the result is multiplied by factors[i], unless that is null.
  void inverse(const double* modes, double* mixed, double* scratch, Parity parity,
               const double* factors) const;

 private:
  void clear_unused(size_t panel, double* modes, Parity parity) const;

  Layout layout_;
  LaneFft fft_;
};

}  // namespace spin::detail
