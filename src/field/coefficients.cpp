// The public Fourier coefficients, and values between the grid points.
//
// Modes hold, for each real part, the coefficients A of e^{ijθ} e^{ik(λ+π)} with k ≥ 0. With the
// parts A and B, c(j, k) = (-1)^k (A + iB) and c(j, -k) = conj A + i conj B.
#include <algorithm>
#include <cmath>
#include <vector>

#include "field/angles.hpp"
#include "field/values.hpp"
#include "spectral/laplacian.hpp"
#include "support/message.hpp"

namespace spin::detail {
namespace {

using Z = std::complex<double>;

constexpr Z times_i(Z z) { return {-z.imag(), z.real()}; }

// Calls visit(j, k, where mode (j, k) of part 0 has its real part).
template <class Visit>
void for_modes(Spectrum& spectrum, const Visit& visit) {
  const Layout& layout = spectrum.layout();
  for (size_t j = 0; j < layout.rows; ++j) {
    for (size_t k = 0; k <= layout.n / 2; ++k) {
      visit(j, k, spectrum.modes.panel(k / lanes) + j * row_size + k % lanes);
    }
  }
}

Buffer compute_coefficients(const Values& values) {
  Spectrum spectrum(values);
  const Layout& layout = values.layout();
  Buffer buffer(2 * layout.rows * layout.n);
  Z* centre = reinterpret_cast<Z*>(buffer.data()) + layout.n / 2;
  for_modes(spectrum, [&](size_t j, size_t k, const double* at) {
    const Z a(at[0], at[lanes]);
    const Z b = values.parts == 2 ? Z(at[layout.panel_size], at[layout.panel_size + lanes]) : Z();
    *(centre + j * layout.n - k) = std::conj(a) + times_i(std::conj(b));
    if (k < layout.n / 2) centre[j * layout.n + k] = (k % 2 == 0 ? 1.0 : -1.0) * (a + times_i(b));
  });
  return buffer;
}

}  // namespace

std::span<const Z> coefficients_of(const Values& values) {
  require_whole(values.grid, "a point value or a Fourier coefficient");
  std::call_once(values.has_coefficients,
                 [&] { values.coefficients = compute_coefficients(values); });
  return {reinterpret_cast<const Z*>(values.coefficients.data()), values.coefficients.size() / 2};
}

SharedValues values_from_coefficients(const Grid& grid, size_t parts,
                                      std::span<const Z> coefficients) {
  require_whole(grid, "from_coefficients");
  const Layout& layout = layout_of(grid);
  if (coefficients.size() != layout.rows * layout.n) {
    fail("a field on ", grid_text(grid), " was given ", coefficients.size(), " coefficients; give ",
         layout.rows, " rows of ", layout.n);
  }
  double largest = 0;
  for (const Z& c : coefficients) {
    if (!std::isfinite(c.real()) || !std::isfinite(c.imag())) {
      fail("coefficient ", &c - coefficients.data(), " is ", exact(c), "; they must all be finite");
    }
    largest = std::max({largest, std::abs(c.real()), std::abs(c.imag())});
  }
  const auto matters = [&](Z z) {
    return std::max(std::abs(z.real()), std::abs(z.imag())) > 1e-10 * largest;
  };

  Spectrum spectrum(grid, parts);
  const Z* centre = coefficients.data() + layout.n / 2;
  for_modes(spectrum, [&](size_t j, size_t k, double* at) {
    const Z minus = *(centre + j * layout.n - k);
    const Z plus =
        (k % 2 == 0 ? 1.0 : -1.0) * (k < layout.n / 2 ? centre[j * layout.n + k] : minus);
    if (!has_mode(j, k, layout.m)) {
      if (!matters(plus) && !matters(minus)) return;
      fail("the coefficient of j = ", j, ", |k| = ", k,
           " is not zero, which no function on the sphere has; odd k have no j = 0 or j = m/2");
    }
    const Z a = (plus + std::conj(minus)) / 2.0, b = times_i(std::conj(minus) - plus) / 2.0;
    at[0] = a.real();
    at[lanes] = a.imag();
    if (parts == 2) {
      at[layout.panel_size] = b.real();
      at[layout.panel_size + lanes] = b.imag();
    } else if (matters(b)) {
      fail("the coefficients of j = ", j, ", |k| = ", k,
           " are not those of a real function; use Field<std::complex<double>>, or make "
           "c(j, -k) = (-1)^k conj(c(j, k))");
    }
  });
  return spectrum.to_values("the sum of the coefficients");
}

Z value_at(const Values& values, double lambda, double theta) {
  if (!std::isfinite(lambda) || !std::isfinite(theta)) {
    fail("a field was evaluated at lambda = ", lambda, ", theta = ", theta, "; give finite angles");
  }
  lambda = principal(lambda);
  theta = principal(theta);
  const auto coefficients = coefficients_of(values);
  const size_t n = values.layout().n, last = values.layout().rows - 1;
  const double half = static_cast<double>(n) / 2;
  std::vector<Z> waves(n);
  for (size_t i = 1; i < n; ++i)
    waves[i] = std::polar(1.0, (static_cast<double>(i) - half) * lambda);
  waves[0] = std::cos(half * lambda);

  Z total = 0;
  for (size_t j = last + 1; j-- > 0;) {
    Z sums[2] = {};  // over even and odd columns
    for (size_t i = 0; i < n; i += 2) {
      sums[0] += coefficients[j * n + i] * waves[i];
      sums[1] += coefficients[j * n + i + 1] * waves[i + 1];
    }
    const Z even = sums[n / 2 % 2], odd = sums[1 - n / 2 % 2];
    const double angle = static_cast<double>(j) * theta;
    total += (j == 0 || j == last ? 1.0 : 2.0) *
             (std::cos(angle) * even + std::sin(angle) * times_i(odd));
  }
  return total;
}

Z value_at(const Values& values, double x, double y, double z) {
  const double radius = std::hypot(x, y, z);
  if (!(radius > 0 && std::isfinite(x) && std::isfinite(y) && std::isfinite(z))) {
    fail("a field was evaluated at (", x, ", ", y, ", ", z,
         "), which has no direction; give a point on the sphere");
  }
  const Angles angles = angles_of(x, y, z);
  return value_at(values, angles.lambda, angles.theta);
}

}  // namespace spin::detail
