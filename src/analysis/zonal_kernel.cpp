// Gauss's rule on pieces of the angle θ. They begin short enough for the highest degree, and the
// one that is worst for k itself is halved until their errors are rounding.
#include "analysis/zonal_kernel.hpp"

#include <algorithm>
#include <array>
#include <boost/math/quadrature/gauss.hpp>
#include <cmath>

#include "spectral/layout.hpp"
#include "support/message.hpp"

namespace spin::detail {
namespace {

using Z = std::complex<double>;
using OfCosine = FunctionRef<Z(double)>;

[[noreturn]] void fail_to_integrate() {
  fail(
      "the kernel of convolve cannot be integrated to 1e-6, since it is too singular or too rough; "
      "smooth it, or give its factors to by_degree");
}

// 1 - cos θ
double versine(double theta) { return 2 * std::pow(std::sin(theta / 2), 2); }

// θ is the angle from s = 1, or if it is negative, from s = -1. Beside those a cosine is too coarse
// for a singular kernel, which is therefore carried on from the nearest one as a power.
class Integrand {
 public:
  explicit Integrand(OfCosine k) : k_(k), powers_{power_at(-1), power_at(1)} {}

  Z operator()(double theta) const {
    const double gap = versine(theta), s = 1 - std::max(gap, least_gap);
    if (gap < 1e-300) return 0;
    return 2 * pi * std::abs(std::sin(theta)) *
           std::pow(gap / (1 - s), powers_[theta < 0 ? 0 : 1]) * value(std::copysign(s, theta));
  }

 private:
  static constexpr double least_gap = 0x1p-53;

  [[nodiscard]] Z value(double s) const {
    const Z found = k_(s);
    if (std::isfinite(std::abs(found))) return found;
    fail("the kernel of convolve is not finite where the cosine is ", rounded(s, 6),
         "; it may be singular only at -1 and 1");
  }

  [[nodiscard]] double power_at(double end) const {
    const double power =
        std::log2(std::abs(value(end * (1 - 2 * least_gap)) / value(end * (1 - least_gap))));
    if (power < -0.975 && std::isfinite(power)) fail_to_integrate();
    return power < 0 && std::isfinite(power) ? power : 0;
  }

  OfCosine k_;
  std::array<double, 2> powers_;
};

struct Piece {
  double from, to, error = 0, size = 0;

  bool operator<(const Piece& other) const { return error < other.error; }
};

// Calls `visit(θ, weight times the integrand)`.
void for_nodes(const Integrand& k, double from, double to, FunctionRef<void(double, Z)> visit) {
  using Rule = boost::math::quadrature::gauss<double, 20>;
  const double middle = (from + to) / 2, half = (to - from) / 2;
  for (size_t i = 0; i < 20; ++i) {
    const double theta = middle + (i % 2 == 0 ? half : -half) * Rule::abscissa()[i / 2];
    visit(theta, half * Rule::weights()[i / 2] * k(theta));
  }
}

// The second rule has its nodes at the ends too, so that no jump hides beside one.
Piece measured(const Integrand& k, double from, double to) {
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
    difference -= (i % order == 0 ? 0.5 : 1) * (to - from) / order * weight * k(theta);
  }
  piece.error = std::abs(difference);
  return piece;
}

}  // namespace

std::vector<Z> kernel_spectrum(OfCosine kernel, size_t top) {
  const Integrand k(kernel);
  const size_t count = 2 * std::max<size_t>(top / 8, 32);
  std::vector<Piece> pieces;
  const auto add = [&](double from, double to) {
    pieces.push_back(measured(k, from, to));
    std::push_heap(pieces.begin(), pieces.end());
  };
  const auto total = [&](double Piece::* part) {
    double sum = 0;
    for (const Piece& piece : pieces) sum += piece.*part;
    return sum;
  };
  const double width = pi / static_cast<double>(count);
  for (size_t i = 0; i < count / 2; ++i) {
    const double from = width * static_cast<double>(i), to = width * static_cast<double>(i + 1);
    add(from, to);
    add(-to, -from);
  }
  while (pieces.size() < count + 2000 && pieces[0].error > 1e-15 * total(&Piece::size)) {
    std::pop_heap(pieces.begin(), pieces.end());
    const Piece worst = pieces.back();
    pieces.pop_back();
    add(worst.from, (worst.from + worst.to) / 2);
    add((worst.from + worst.to) / 2, worst.to);
  }
  if (!(total(&Piece::error) <= 1e-7 * total(&Piece::size))) fail_to_integrate();

  // In 1 - |s|, the recurrence loses only about l roundings near the ends.
  std::vector<Z> spectrum(top + 1);
  for (const Piece& piece : pieces) {
    for_nodes(k, piece.from, piece.to, [&](double theta, Z term) {
      const double gap = versine(theta);
      double p = 1, rise = 0;
      for (size_t degree = 0; degree <= top; ++degree) {
        const auto l = static_cast<double>(degree);
        spectrum[degree] += (theta < 0 && degree % 2 == 1 ? -p : p) * term;
        p += rise = (l * rise - (2 * l + 1) * gap * p) / (l + 1);
      }
    });
  }
  return spectrum;
}

}  // namespace spin::detail
