#include "spectral/butterflies.hpp"

#include <cmath>
#include <numbers>

#include "spectral/pairs.hpp"

namespace spin::detail {
namespace {

using std::size_t;

constexpr size_t W = 8;
using P = Pack<W>;

// The Y_r(k) of four neighbouring k.
struct Group {
  double* data;
  size_t stride;
  const double* twiddles;
  P turn;  // turn * swapped(z) = ∓iz

  [[nodiscard]] SPIN_INLINE P rotated(const P& z, const P& cosine, const P& sine) const {
    return cosine * z + (turn * sine) * swapped(z);
  }

  [[nodiscard]] SPIN_INLINE P input(size_t r) const {
    const P y = P::load(data + r * stride);
    if (r == 0) return y;
    const P twiddle = P::load(twiddles + (r - 1) * W);
    return rotated(y, firsts(twiddle, twiddle), seconds(twiddle, twiddle));
  }

  SPIN_INLINE void transform(P& a, P& b, P& c, P& d) const {
    const P sum = a + c, difference = a - c, odd_sum = b + d, odd_difference = swapped(b - d);
    a = sum + odd_sum;
    b = difference + turn * odd_difference;
    c = sum - odd_sum;
    d = difference - turn * odd_difference;
  }

  SPIN_INLINE void join_two() const {
    const P a = input(0), b = input(1);
    (a + b).store(data);
    (a - b).store(data + stride);
  }

  SPIN_INLINE void join_four() const {
    P z[] = {input(0), input(1), input(2), input(3)};
    transform(z[0], z[1], z[2], z[3]);
    SPIN_UNROLL
    for (size_t s = 0; s < 4; ++s) z[s].store(data + s * stride);
  }

  // As four transforms of length 4, turns by multiples of π/8, and four more.
  SPIN_INLINE void join_sixteen() const {
    constexpr double c = 0.92387953251128675613, h = std::numbers::sqrt2 / 2,
                     s = 0.38268343236508977173;
    constexpr double cosine[] = {1, c, h, s, 0, -s, -h, -c, -1, -c};
    constexpr double sine[] = {0, s, h, c, 1, c, h, s, 0, -s};
    P z[4][4];
    SPIN_UNROLL
    for (size_t a = 0; a < 4; ++a) {
      SPIN_UNROLL
      for (size_t b = 0; b < 4; ++b) z[a][b] = input(a + 4 * b);
      transform(z[a][0], z[a][1], z[a][2], z[a][3]);
      SPIN_UNROLL
      for (size_t b = 1; b < 4; ++b) {
        if (a > 0) z[a][b] = rotated(z[a][b], P::all(cosine[a * b]), P::all(sine[a * b]));
      }
    }
    SPIN_UNROLL
    for (size_t b = 0; b < 4; ++b) {
      transform(z[0][b], z[1][b], z[2][b], z[3][b]);
      SPIN_UNROLL
      for (size_t a = 0; a < 4; ++a) z[a][b].store(data + (4 * a + b) * stride);
    }
  }
};

template <size_t Radix, int Sign>
SPIN_TARGET_8 [[gnu::flatten]] void join(double* data, size_t size, size_t stride,
                                         const double* twiddles) {
  const P turn = alternating<W>(-Sign, Sign);
  for (double* block = data; block < data + size; block += Radix * stride) {
    for (size_t at = 0; at < stride; at += W) {
      const Group group{block + at, stride, twiddles + at * (Radix - 1), turn};
      if constexpr (Radix == 2) group.join_two();
      if constexpr (Radix == 4) group.join_four();
      if constexpr (Radix == 16) group.join_sixteen();
    }
  }
}

template <int Sign>
auto pass_of(size_t radix) {
  return radix == 16 ? join<16, Sign> : radix == 4 ? join<4, Sign> : join<2, Sign>;
}

}  // namespace

Butterflies::Butterflies(size_t radix, size_t short_length)
    : radix_(radix), short_length_(short_length), twiddles_(2 * short_length * (radix - 1)) {
  const long double unit =
      2 * std::numbers::pi_v<long double> / static_cast<long double>(radix * short_length);
  for (size_t k = 0; k < short_length; ++k) {
    for (size_t r = 1; r < radix; ++r) {
      double* at = twiddles_.data() + (k / 4 * (radix - 1) + r - 1) * W + k % 4 * 2;
      at[0] = static_cast<double>(std::cos(unit * static_cast<long double>(r * k)));
      at[1] = static_cast<double>(std::sin(unit * static_cast<long double>(r * k)));
    }
  }
}

void Butterflies::apply(int sign, double* data, size_t length) const {
  (sign < 0 ? pass_of<-1>(radix_) : pass_of<1>(radix_))(data, 2 * length, 2 * short_length_,
                                                        twiddles_.data());
}

}  // namespace spin::detail
