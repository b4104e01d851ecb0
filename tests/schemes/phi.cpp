#include "linear/phi.hpp"

#include "linear/rational.hpp"
#include "support/helpers.hpp"

namespace {

// In extended precision: by Taylor series near 0, and else by the recurrence.
Z exact_phi(std::size_t l, Z point) {
  const std::complex<long double> z(point);
  std::complex<long double> value = 0, term = 1;
  if (std::abs(z) < 3) {
    for (std::size_t k = 1; k <= l; ++k) term /= k;
    for (std::size_t k = 1; k < 50; ++k) {
      value += term;
      term *= z / static_cast<long double>(k + l);
    }
    return Z(value);
  }
  value = std::exp(z);
  for (std::size_t k = 0; k < l; term /= ++k) value = (value - term) / z;
  return Z(value);
}

double error_at(const auto& phi, Z z) {
  double worst = 0;
  for (std::size_t l = 0; l < 4; ++l)
    worst = std::max(worst, std::abs(phi(z)[l] - exact_phi(l, z)));
  return worst;
}

}  // namespace

TEST_CASE("the contour integral is accurate at and near 0, and on the unit circle") {
  const spin::detail::ContourPhi phi(32), coarse(16);
  double worst = error_at(phi, 0), worst_coarse = 0;
  for (const double radius :
       {1e-300, 1e-9, 0.25, 0.7499, 0.7501, 0.999, 1.0, 1.001, 1.25, 2.0, 30.0, 1e12}) {
    for (int degrees = 90; degrees <= 270; ++degrees) {
      const Z turn = std::polar(radius, degrees * pi / 180),
              z(std::min(turn.real(), 0.0), turn.imag());
      worst = std::max(worst, error_at(phi, z));
      worst_coarse = std::max(worst_coarse, error_at(coarse, z));
    }
  }
  CHECK(worst < 1e-14);
  CHECK(worst_coarse < 1e-11);
}

TEST_CASE("the Caratheodory-Fejer functions are accurate on the negative axis, and exact at 0") {
  const std::pair<std::size_t, double> bounds[] = {
      {6, 1e-4}, {8, 1e-6}, {10, 1e-8}, {12, 5e-10}, {14, 2e-12}};
  for (const auto& [p, bound] : bounds) {
    const spin::detail::RationalPhi phi(p);
    CHECK(phi.poles.size() == p / 2);
    double worst = 0;
    for (int i = -800; i < 1200; ++i)
      worst = std::max(worst, error_at(phi, -std::pow(10, i / 100.0)));
    CHECK(worst < bound);
    CHECK(error_at(phi, 0) < std::max(1e-13, bound * 1e-5));
  }
}
