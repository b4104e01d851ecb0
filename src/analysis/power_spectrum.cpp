#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <spin/analysis/harmonics.hpp>
#include <spin/field/calculus.hpp>

#include "analysis/projection.hpp"
#include "analysis/sizes.hpp"
#include "support/message.hpp"

namespace spin {
namespace {

using namespace detail;
using Z = std::complex<double>;

void require_spectrum_memory(const Grid& grid, size_t bytes) {
  require_memory(static_cast<double>(bytes),
                 text("the power spectrum of a field on ", grid_text(grid)),
                 "resample it to a smaller grid");
}

// Of `scale` times f.
template <Scalar T>
std::vector<double> scaled_spectrum(const Field<T>& f, double scale) {
  const Layout& layout = layout_of(f.grid());
  const size_t degrees = highest_degree(layout) + 1;
  require_spectrum_memory(f.grid(), sizeof(double) * layout.panels * degrees);
  Buffer shares(layout.panels * degrees);  // [panel][l], so that threads do not affect the sum
  project_orders(*shared_values(f), degrees - 1, scale,
                 [&](size_t, size_t k, OrderWeights weights) {
                   // k stands for -k too, and the Nyquist mode is a cosine.
                   const double copies = k == 0 ? 1 : k == layout.n / 2 ? 0.5 : 2;
                   double* share = shares.data() + k / lanes * degrees + k;
                   for (const Z& w : weights)
                     *share++ += copies * (w.real() * w.real() + w.imag() * w.imag());
                 });
  std::vector<double> power(degrees);
  for (size_t i = 0; i < shares.size(); ++i) power[i % degrees] += shares.data()[i];
  return power;
}

// The coefficients of a real field in the complex harmonics Y(l, k) = P e^{ikλ}.
class ComplexHarmonics {
 public:
  ComplexHarmonics(const Field<double>& f, size_t highest, double scale)
      : orders_(layout_of(f.grid()).n / 2 + 1) {
    project_orders(*shared_values(f), highest, scale, [&](size_t, size_t k, OrderWeights weights) {
      const double factor = (k % 2 == 0 ? 1 : -1) * (k + 1 == orders_.size() ? 0.5 : 1);
      orders_[k].assign(weights.begin(), weights.end());
      for (Z& weight : orders_[k]) weight *= factor;
    });
  }

  // Zero if there is no such harmonic.
  Z operator()(size_t l, std::ptrdiff_t order) const {
    const auto k = static_cast<size_t>(std::abs(order));
    if (k > l || k >= orders_.size() || orders_[k].empty()) return 0;
    const Z c = orders_[k][l - k];
    return order >= 0 ? c : (k % 2 == 0 ? 1.0 : -1.0) * std::conj(c);
  }

 private:
  std::vector<std::vector<Z>> orders_;  // [k][l - k]
};

// The power in the vector harmonics of order m and the degrees l - 1, l and l + 1, from the
// coefficients of x - iy at (l, m - 1), of z at (l, m) and of x + iy at (l, m + 1). The factors are
// the Clebsch-Gordan coefficients that add a spin of 1 to l, so the change of basis is orthogonal.
std::array<double, 3> coupled_power(double l, double m, Z minus, Z z, Z plus) {
  const auto root = [](double a, double b) { return std::sqrt(a * b); };
  const Z above = 2 * root(l - m + 1, l + m + 1) * z - root(l + m, l + m + 1) * minus +
                  root(l - m, l - m + 1) * plus;
  const double power_above = std::norm(above) / (4 * (l + 1) * (2 * l + 1));
  if (m > l || l == 0) return {0, 0, power_above};
  const Z same = 2 * m * z + root(l + m, l - m + 1) * minus + root(l - m, l + m + 1) * plus;
  const Z below =
      2 * root(l - m, l + m) * z + root(l - m, l - m + 1) * minus - root(l + m, l + m + 1) * plus;
  return {std::norm(below) / (4 * l * (2 * l + 1)), std::norm(same) / (4 * l * (l + 1)),
          power_above};
}

// From the Cartesian components. Those of a vector harmonic of degree l have the
// degrees l - 1 to l + 1, so they need a slightly finer grid.
std::vector<double> scaled_spectrum(const VectorField& field, double scale) {
  const Layout& layout = layout_of(field.grid());
  const size_t degrees = highest_degree(layout) + 1, orders = layout.n / 2 + 1;
  require_spectrum_memory(field.grid(), 3 * sizeof(Z) * orders * (degrees + 1));
  const VectorField refined = resample(field, Grid(field.grid().n() + 2, field.grid().m() + 2));
  const auto& xyz = cartesian_of(refined);
  const ComplexHarmonics x(xyz[0], degrees, scale), y(xyz[1], degrees, scale),
      z(xyz[2], degrees, scale);
  const Z i(0, 1);
  std::vector<double> power(degrees);
  for (size_t k = 0; k <= orders; ++k) {
    const auto m = static_cast<std::ptrdiff_t>(k);
    for (size_t l = std::max<size_t>(k, 1) - 1; l <= degrees; ++l) {
      const auto shares =
          coupled_power(static_cast<double>(l), static_cast<double>(k),
                        x(l, m - 1) - i * y(l, m - 1), z(l, m), x(l, m + 1) + i * y(l, m + 1));
      // No tangent vector has degree 0, and k stands for -k too.
      for (size_t j = std::max<size_t>(l, 2) - 1; j <= l + 1 && j < degrees; ++j)
        power[j] += (k == 0 ? 1 : 2) * shares[j + 1 - l];
    }
  }
  return power;
}

template <class F>
std::vector<double> checked_spectrum(const F& f) {
  require_whole(f.grid(), "power_spectrum");
  const double size = std::max(max_abs(f), std::numeric_limits<double>::min());
  if (size > 1e150) {
    fail("the power of a field of size ", rounded(size, 3), " would overflow; scale it down");
  }
  std::vector<double> power = scaled_spectrum(f, 1 / size);
  const double all = std::pow(norm(f) / size, 2);
  // The Cartesian components of a vector can also have too much, by aliasing.
  const double missing = std::abs(all - std::accumulate(power.begin(), power.end(), 0.0));
  if (missing > 1e-8 * all) {
    send_warning(warning_text("power_spectrum leaves out a fraction ", rounded(missing / all, 2),
                              " of the power, which lies above degree ", power.size() - 1,
                              " since ", grid_text(f.grid()),
                              " does not resolve the field; compute it on ", a_grid("finer")),
                 "power_spectrum");
  }
  for (double& element : power) element = element * size * size;
  return power;
}

}  // namespace

template <Scalar T>
std::vector<double> power_spectrum(const Field<T>& f) {
  return checked_spectrum(f);
}

std::vector<double> power_spectrum(const VectorField& field) { return checked_spectrum(field); }

template std::vector<double> power_spectrum(const Field<double>&);
template std::vector<double> power_spectrum(const Field<Z>&);

}  // namespace spin
