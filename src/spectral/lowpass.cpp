// An elliptic filter: 1/(1 + ε²R²) = Re 1/(1 + iεR). R(x) is √x times Zolotarev's function of odd
// order in √x. That extra factor makes it flat at the lowest degrees, which a long run repeats
// most.
#include "spectral/lowpass.hpp"

#include <boost/math/special_functions/ellint_1.hpp>
#include <boost/math/special_functions/jacobi_elliptic.hpp>
#include <cmath>

namespace spin::detail {
namespace {

using Z = std::complex<double>;

constexpr double ripple = 1e-6;  // ε

// R(x) = scale x Π (x - zero)/(x - stop/zero), with R(1) = 1.
struct Zolotarev {
  Zolotarev(double stop, int pairs) : stop(stop) {
    const double modulus = 1 / std::sqrt(stop), quarter_period = boost::math::ellint_1(modulus);
    for (int i = 1; i <= pairs; ++i)
      zeros.push_back(
          std::pow(boost::math::jacobi_sn(modulus, 2 * i * quarter_period / (2 * pairs + 1)), 2));
    scale = 1 / (*this)(1).real();
  }

  Z operator()(Z x) const {
    Z product = scale * x;
    for (const double zero : zeros) product *= (x - zero) / (x - stop / zero);
    return product;
  }

  // Of the numerator, and of the denominator.
  [[nodiscard]] std::pair<Z, Z> logarithmic_derivatives(Z x) const {
    Z above = 1.0 / x, below = 0;
    for (const double zero : zeros) {
      above += 1.0 / (x - zero);
      below += 1.0 / (x - stop / zero);
    }
    return {above, below};
  }

  double stop, scale = 1;
  std::vector<double> zeros;
};

// The roots of 1 + iεR, all at once by Aberth's iteration. One lies near each pole of R, and one
// far out.
std::vector<Z> roots(const Zolotarev& r) {
  std::vector<Z> found{Z(1, 1) / (ripple * r.scale)};
  for (const double zero : r.zeros)
    found.push_back(r.stop / zero * Z(1, found.size() % 2 == 0 ? 0.05 : -0.05));
  for (int sweep = 0; sweep < 100; ++sweep) {
    for (Z& x : found) {
      const Z term = Z(0, ripple) * r(x);
      const auto [above, below] = r.logarithmic_derivatives(x);
      Z slope = below + term * above;
      for (const Z& other : found) {
        if (&other != &x) slope -= (1.0 + term) / (x - other);
      }
      x -= (1.0 + term) / slope;
    }
  }
  return found;
}

}  // namespace

std::vector<Fraction> lowpass(double stop) {
  Zolotarev r(stop, 1);
  for (int pairs = 2; ripple * std::abs(r(stop)) < 10; ++pairs) r = Zolotarev(stop, pairs);
  std::vector<Fraction> fractions;
  for (const Z pole : roots(r)) {
    const auto [above, below] = r.logarithmic_derivatives(pole);
    fractions.push_back({pole, 1.0 / (below - above)});
  }
  return fractions;
}

}  // namespace spin::detail
