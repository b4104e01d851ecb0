#include "spectral/fft.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "spectral/butterflies.hpp"

namespace spin::detail {
namespace {

using std::size_t;

// The length to leave to FFTW. A pack must not straddle two of its transforms.
size_t short_length_of(size_t length) {
  constexpr std::pair<size_t, double> costs[] = {{4, 1.1},  {6, 1.25},  {8, 1.4},
                                                 {10, 1.6}, {12, 1.65}, {14, 1.9},
                                                 {16, 1.8}, {20, 2},    {32, 2.1}};
  size_t best = length;
  double least = HUGE_VAL;
  for (const auto& [size, own_cost] : costs) {
    if (length <= 64 || length % size != 0) continue;
    const double of_ours = vector_width() == 8 && size % 4 == 0 ? 0.5 : 1;
    const double cost = own_cost + of_ours * radices_of(length / size).cost;
    if (cost < least) std::tie(best, least) = std::pair(size, cost);
  }
  return best;
}

}  // namespace

Fft::Fft(size_t length, Planning planning)
    : length_(length),
      short_length_(short_length_of(length)),
      width_(std::min<size_t>(vector_width(), short_length_ % 4 == 0 ? 8 : 4)),
      short_transforms_(short_length_, length / short_length_, FftwPlan::Outputs::apart, planning) {
  size_t before = short_length_;
  for (const size_t radix : radices_of(length / before).list) {
    Buffer twiddles(4 * before * (radix - 1));
    for (size_t k = 0; k < before; ++k) {
      for (size_t r = 1; r < radix; ++r) {
        const auto [cosine, sine] = root_of_unity(r * k, radix * before);
        double* at =
            twiddles.data() + (2 * k / width_ * (radix - 1) + r - 1) * 2 * width_ + 2 * k % width_;
        at[0] = at[1] = cosine;
        at[width_] = sine;
        at[width_ + 1] = -sine;
      }
    }
    passes_.push_back({radix, before, std::move(twiddles)});
    before *= radix;
  }
}

// In Stockham's order. With B transforms left after this pass, and L = `before`,
//
//   out[b][sL + k] = Σ_r e^{-2πir(sL + k)/(RL)} in[rB + b][k].
void Fft::join(const Pass& pass, const double* in, double* out, RowsAhead& ahead) const {
  with_radix(pass.radix, [&]<size_t R>() SPIN_INLINE_LAMBDA {
    vectorised(
        [&]<size_t W>() SPIN_INLINE_LAMBDA {
          using P = Pack<W>;
          const size_t size = 2 * pass.before, stride = 2 * length_ / R;
          const double *from = in, *const end = in + stride,
                       *const all_twiddles = pass.twiddles.data();
          for (double* to = out; from != end; to += (R - 1) * size) {
            const double* twiddles = all_twiddles;
            for (const double* last = from + size; from != last; from += W, to += W) {
              ahead.ask();
              P z[R]{P::load(from)};
              SPIN_UNROLL
              for (size_t r = 1; r < R; ++r, twiddles += 2 * W) {
                const P y = P::load(from + r * stride);
                z[r] = P::load(twiddles) * y + P::load(twiddles + W) * swapped(y);
              }
              Butterflies<P>::transform(z);
              SPIN_UNROLL
              for (size_t s = 0; s < R; ++s) z[s].store(to + s * size);
            }
          }
        },
        width_);
  });
}

// The passes go back and forth between the two arrays. The last can also stay where it is.
void Fft::forward(double* in, double* out, RowsAhead ahead) const {
  short_transforms_.run(in, out);
  double* from = out;
  for (const Pass& pass : passes_) {
    double* to = from == out && &pass != &passes_.back() ? in : out;
    join(pass, std::exchange(from, to), to, ahead);
  }
  while (ahead.count > 0) ahead.ask();
}

void Fft::inverse(double* in, double* out) const {
  for (size_t q = 1; 2 * q < length_; ++q)
    std::swap_ranges(in + 2 * q, in + 2 * q + 2, in + 2 * (length_ - q));
  forward(in, out);
}

}  // namespace spin::detail
