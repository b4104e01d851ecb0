// One FFT at a time.
//
// FFTW's packaged builds stop at AVX, without fused multiply-adds, and its estimated plans take
// twice as long for a point when the length has factors of 3 or 5. So where it can, FFTW does the
// short transforms for which it has straight-line code, and passes of our own join them.
#pragma once

#include <vector>

#include "spectral/fftw_plan.hpp"
#include "spectral/layout.hpp"
#include "support/memory.hpp"

namespace spin::detail {

/// Scattered rows of panels, to be asked for a few at a time while the processor is busy. Row i of
/// the first `count` is at starts[side][i] + offsets[side], on both sides.
struct RowsAhead {
  double* const* starts[2]{};
  std::size_t offsets[2]{};
  std::size_t count = 0;

  SPIN_INLINE void ask() {
    if (count == 0) return;
    --count;
    claim_row(starts[0][count] + offsets[0]);
    claim_row(starts[1][count] + offsets[1]);
  }
};

/// Unnormalised complex transforms of one length. Input and output are different arrays of
/// (re, im) pairs, aligned like a Buffer. Any thread may make, use or destroy one.
class Fft {
 public:
  explicit Fft(std::size_t length, Planning planning = Planning::estimated);

  /// out[k] = Σ in[q] e^{-2πiqk/length}. Both directions may overwrite `in`.
  void forward(double* in, double* out, RowsAhead ahead = {}) const;

  /// The forward transform of in[-q].
  void inverse(double* in, double* out) const;

 private:
  /// Joins each `radix` transforms of length `before` into one.
  struct Pass {
    std::size_t radix, before;
    Buffer twiddles;  // [pack of k][r - 1][cos cos ..., sin -sin ...] of 2πrk/(radix before)
  };

  void join(const Pass& pass, const double* in, double* out, RowsAhead& ahead) const;

  std::size_t length_, short_length_, width_;
  FftwPlan short_transforms_;
  std::vector<Pass> passes_;
};

}  // namespace spin::detail
