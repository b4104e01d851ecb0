// Gauss's rule on pieces of the angle θ. They begin short enough for the highest degree, and the
// one that is worst for k itself is halved until their errors are rounding.
#include "analysis/zonal_kernel.hpp"

#include <algorithm>
#include <boost/math/quadrature/gauss.hpp>
#include <cmath>

#include "spectral/layout.hpp"
#include "support/message.hpp"

namespace spin::detail {
namespace {

using Z = std::complex<double>;
using Kernel = FunctionRef<Z(double)>;

// Nearer than this to an end, cos θ no longer tells angles apart.
constexpr double least_angle = 3e-8;

struct Piece {
  double from, to, error = 0, size = 0;

  bool operator<(const Piece& other) const { return error < other.error; }
};

Z integrand(Kernel k, double theta) {
  const Z value = k(std::cos(theta));
  if (std::isfinite(std::abs(value))) return 2 * pi * std::sin(theta) * value;
  if (std::sin(theta) < least_angle) return 0;
  fail("the kernel of convolve is not finite where the cosine is ", rounded(std::cos(theta), 6),
       "; it may be singular only at -1 and 1");
}

// Calls `visit(θ, weight times the integrand)`.
void for_nodes(Kernel k, double from, double to, FunctionRef<void(double, Z)> visit) {
  using Rule = boost::math::quadrature::gauss<double, 20>;
  const double middle = (from + to) / 2, half = (to - from) / 2;
  for (size_t i = 0; i < 20; ++i) {
    const double theta = middle + (i % 2 == 0 ? half : -half) * Rule::abscissa()[i / 2];
    visit(theta, half * Rule::weights()[i / 2] * integrand(k, theta));
  }
}

// The second rule has its nodes at the ends too, so that no jump hides beside one.
Piece measured(Kernel k, double from, double to) {
  Piece piece{from, to};
  Z difference = 0;
  for_nodes(k, from, to, [&](double, Z term) {
    difference += term;
    piece.size += std::abs(term);
  });
  constexpr int order = 16;  // of Clenshaw and Curtis's rule
  for (int i = 0; i <= order; ++i) {
    double weight = 1;
    for (int j = 2; j <= order; j += 2)
      weight -= (j == order ? 1 : 2) * std::cos(pi * i * j / order) / (j * j - 1);
    const double theta = from + (to - from) * std::pow(std::sin(pi * i / order / 2), 2);
    difference -= (i % order == 0 ? 0.5 : 1) * (to - from) / order * weight * integrand(k, theta);
  }
  piece.error = std::abs(difference);
  return piece;
}

}  // namespace

std::vector<Z> kernel_spectrum(Kernel k, size_t top) {
  const size_t count = std::max<size_t>(top / 4, 64);
  std::vector<Piece> pieces;
  const auto add = [&](double from, double to) {
    pieces.push_back(measured(k, from, to));
    std::push_heap(pieces.begin(), pieces.end());
  };
  const auto total = [&](double Piece::*part) {
    double sum = 0;
    for (const Piece& piece : pieces) sum += piece.*part;
    return sum;
  };
  const double width = pi / static_cast<double>(count);
  for (size_t i = 0; i < count; ++i)
    add(width * static_cast<double>(i), width * static_cast<double>(i + 1));
  while (pieces.size() < count + 2000 && pieces[0].error > 1e-15 * total(&Piece::size)) {
    std::pop_heap(pieces.begin(), pieces.end());
    const Piece worst = pieces.back();
    pieces.pop_back();
    add(worst.from, (worst.from + worst.to) / 2);
    add((worst.from + worst.to) / 2, worst.to);
  }
  if (!(total(&Piece::error) <= 1e-6 * total(&Piece::size))) {
    fail(
        "the kernel of convolve cannot be integrated to 1e-6, since it is too singular or too "
        "rough; "
        "smooth it, or give its factors to by_degree");
  }

  // In 1 - |s|, the recurrence loses only about l roundings near the ends.
  std::vector<Z> spectrum(top + 1);
  for (const Piece& piece : pieces) {
    for_nodes(k, piece.from, piece.to, [&](double theta, Z term) {
      const double versine = 2 * std::pow(std::sin(std::min(theta, pi - theta) / 2), 2);
      double p = 1, rise = 0;
      for (size_t degree = 0; degree <= top; ++degree) {
        const auto l = static_cast<double>(degree);
        spectrum[degree] += (theta > pi / 2 && degree % 2 == 1 ? -p : p) * term;
        p += rise = (l * rise - (2 * l + 1) * versine * p) / (l + 1);
      }
    });
  }
  return spectrum;
}

}  // namespace spin::detail
