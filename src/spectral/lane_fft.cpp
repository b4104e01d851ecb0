#include "spectral/lane_fft.hpp"

#include "spectral/butterflies.hpp"

namespace spin::detail {

using std::size_t;

// Decimation in time, so the inputs go where their digits, reversed, say.
LaneFft::LaneFft(size_t length, Planning planning) : length_(length), width_(vector_width()) {
  size_t before = 1;
  for (const size_t radix : radices_of(length).list) {
    Pass& pass = passes_.emplace_back(Pass{radix, before, {}});
    for (size_t k = 0; k < before; ++k) {
      for (size_t r = 1; r < radix; ++r) {
        for (const double part : root_of_unity(r * k, radix * before))
          pass.twiddles.push_back(part);
      }
    }
    before *= radix;
  }
  if (passes_.empty()) by_fftw_.emplace(length, row / 2, FftwPlan::Outputs::in_turn, planning);
  for (size_t i = 0; i <= length; ++i) {
    size_t place = 0, rest = i % length;
    for (auto pass = passes_.rbegin(); pass != passes_.rend(); rest /= pass++->radix)
      place += rest % pass->radix * pass->before;
    places_.push_back(static_cast<std::uint32_t>((place + rest) * row));
  }
}

void LaneFft::join(const Pass& pass, double* data, size_t rows) const {
  with_radix(pass.radix, [&]<size_t R>() SPIN_INLINE_LAMBDA {
    vectorised(
        [&]<size_t W>() SPIN_INLINE_LAMBDA {
          using Z = Own<W>;
          const size_t size = pass.before * row;
          const double* const all_twiddles = pass.twiddles.data();
          for (double *block = data, *const end = data + rows * row; block != end;
               block += R * size) {
            for (size_t at = 0; at < size; at += sizeof(Z) / sizeof(double)) {
              Z z[R];
              SPIN_UNROLL
              for (size_t r = 0; r < R; ++r) z[r] = Z::load(block + at + r * size);
              if (at >= row) {
                const double* twiddles = all_twiddles + at / row * 2 * (R - 1);
                SPIN_UNROLL
                for (size_t r = 1; r < R; ++r)
                  z[r] = turned(z[r], twiddles[2 * r - 2], twiddles[2 * r - 1]);
              }
              Butterflies<Z>::transform(z);
              SPIN_UNROLL
              for (size_t s = 0; s < R; ++s) z[s].store(block + at + s * size);
            }
          }
        },
        width_);
  });
}

// The first `count` passes, on one of the transforms that they make. What fits in the first-level
// cache is finished before going on.
void LaneFft::run_passes(size_t count, double* data) const {
  constexpr size_t rows_in_cache = 320;
  const Pass& last = passes_[count - 1];
  const size_t rows = last.radix * last.before;
  if (rows <= rows_in_cache) {
    for (size_t i = 0; i + 1 < count; ++i) join(passes_[i], data, rows);
  } else {
    for (size_t r = 0; r < last.radix; ++r) run_passes(count - 1, data + r * last.before * row);
  }
  join(last, data, rows);
}

const double* LaneFft::run(double* data) const {
  double* out = by_fftw_ ? data + length_ * row : data;
  by_fftw_ ? by_fftw_->run(data, out) : run_passes(passes_.size(), data);
  return out;
}

}  // namespace spin::detail
