#include "analysis/legendre.hpp"

#include <algorithm>
#include <cmath>

namespace spin::detail {
namespace {

// A step multiplies P by less than 2^11, so between rescales a magnified P stays below 2^256, and
// stands for less than 2^-144.
constexpr int bits_per_level = 400;
constexpr double one_level_down = 0x1p-400, rescale_above = 0x1p80;

// fraction 2^exponent
struct Wide {
  double fraction;
  long long exponent;

  Wide operator*(const Wide& other) const {
    int shift = 0;
    const double product = std::frexp(fraction * other.fraction, &shift);
    return {product, exponent + other.exponent + shift};
  }
};

Wide power(double x, size_t k) {
  Wide result{1, 0}, square{x, 0};
  for (; k > 0; k /= 2, square = square * square) {
    if (k % 2 == 1) result = result * square;
  }
  return result;
}

}  // namespace

std::vector<Rings> northern_rings(size_t m) {
  const size_t count = m / 4 + 1;
  const auto M = static_cast<double>(m);
  std::vector<Rings> all;
  for (size_t first = 0; first < count; first += Rings::size) {
    Rings rings{.rows = {first, std::min(Rings::size, count - first)}};
    for (size_t r = 0; r < rings.rows.count; ++r) {
      const auto p = static_cast<double>(first + r);
      const double sine = std::sin(pi * (2 * p / M)), cosine = std::sin(pi * ((M / 2 - 2 * p) / M));
      rings.sine[r] = sine;
      rings.versine[r] = sine * sine / (1 + cosine);
    }
    all.push_back(rings);
  }
  return all;
}

Legendre::Legendre(size_t order, size_t highest) : order_(order) {
  double square = 1 / (4 * pi);
  for (size_t i = 1; i <= order; ++i) square += square / static_cast<double>(2 * i);
  first_ = (order % 2 == 0 ? 1 : -1) * std::sqrt(square);

  const auto k = static_cast<double>(order);
  for (size_t degree = order; degree <= highest; ++degree) {
    const auto l = static_cast<double>(degree);
    const double grow = std::sqrt((2 * l + 3) * (l + k + 1) / ((2 * l + 1) * (l - k + 1)));
    steps_.push_back({grow * (l - k) / (l + k + 1), grow * (2 * l + 1) / (l + k + 1), grow});
  }
}

Legendre::State Legendre::start(const Rings& rings) const {
  State state{};
  for (size_t r = 0; r < Rings::size; ++r) {
    const auto [fraction, exponent] = power(rings.sine[r], order_);
    state.level[r] = -exponent / bits_per_level;
    state.p[r] = std::ldexp(first_ * fraction, static_cast<int>(exponent % bits_per_level));
  }
  return state;
}

void Legendre::rescale(State& state) {
  for (size_t r = 0; r < Rings::size; ++r) {
    if (state.level[r] > 0 && std::abs(state.p[r]) > rescale_above) {
      state.p[r] *= one_level_down;
      state.d[r] *= one_level_down;
      --state.level[r];
    }
    state.visible[r] = state.level[r] == 0 ? 1 : 0;
  }
}

}  // namespace spin::detail
