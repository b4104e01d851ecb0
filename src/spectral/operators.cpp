#include "spectral/operators.hpp"

#include <algorithm>
#include <cmath>

#include "spectral/laplacian.hpp"

namespace spin::detail {

namespace {

// The mean of cos jθ over the sphere is 1/(1 - j²) for even j, and 0 for odd j.
double mean_of_the_rest(const Layout& layout, const double* first_panel) {
  double rest = 0;
  for (size_t j = (layout.rows - 1) / 2 * 2; j > 0; j -= 2) {
    const double copies = j == layout.m / 2 ? 1 : 2;
    rest += copies * first_panel[j * row_size] / (1 - static_cast<double>(j * j));
  }
  return rest;
}

}  // namespace

double mean_of(const Layout& layout, const double* first_panel) {
  return first_panel[0] + mean_of_the_rest(layout, first_panel);
}

void set_mean(const Layout& layout, double* first_panel, double mean) {
  first_panel[0] = mean - mean_of_the_rest(layout, first_panel);
}

void Laplacian::apply(size_t panel, const double* modes, double* out) const {
  multiply_bands(*layout_, panel, nullptr, modes, out);
  divide(panel, out);
}

void Laplacian::divide(size_t panel, double* modes) const {
  t_.solve_weighted(panel, modes, modes, 1);
  if (panel == 0) set_mean(*layout_, modes, 0);
}

void InverseLaplacian::apply(size_t panel, const double* modes, double* out) const {
  if (panel != 0) return tl_.solve(panel, modes, out, 1);
  if (out != modes) std::copy_n(modes, layout_->panel_size, out);
  set_mean(*layout_, out, 0);
  tl_.solve(panel, out, out, 1);
  set_mean(*layout_, out, 0);
}

void pad_in_theta(const Layout& layout, const double* modes, const Layout& fine, double* out) {
  double* end = std::copy_n(modes, layout.panel_size, out);
  std::for_each(end - row_size, end, [](double& nyquist) { nyquist /= 2; });
  std::fill(end, out + fine.panel_size, 0.0);
}

std::array<double, lanes> wavenumbers(const Layout& layout, size_t panel) {
  std::array<double, lanes> found{};
  for (size_t l = 0, k = panel * lanes; l < lanes && k < layout.n / 2; ++l, ++k)
    found[l] = static_cast<double>(k);
  return found;
}

void differentiate_in_lambda(const Layout& layout, size_t panel, const double* modes, double* out) {
  const auto k = wavenumbers(layout, panel);
  for (size_t at = 0; at < layout.panel_size; at += row_size) {
    for (size_t l = 0; l < lanes; ++l) {
      out[at + l] = -k[l] * modes[at + lanes + l];
      out[at + lanes + l] = k[l] * modes[at + l];
    }
  }
}

// Beyond its turning point, a harmonic decays as an Airy function, over the cube root of that.
std::vector<size_t> polar_filter(const Layout& layout, std::span<const double> sin_theta,
                                 Margin margin, Parity parity) {
  const double degree = static_cast<double>(std::max(layout.n, layout.m)) / 2;
  std::vector<size_t> highest;
  for (const double sine : sin_theta) {
    const double turning = degree * sine,
                 tail = margin == Margin::wide ? 12 * std::cbrt(turning) : 0;
    highest.push_back(sine > 0                    ? static_cast<size_t>(turning + tail) + 8
                      : parity == Parity::natural ? 0
                                                  : 1);
  }
  return highest;
}

void filter_rows(size_t panel, Filter filter, double* mixed) {
  for (size_t p = 0; p < filter.size(); ++p) {
    const size_t kept =
        std::clamp(filter[p] + 1, panel * lanes, (panel + 1) * lanes) - panel * lanes;
    std::fill(mixed + p * row_size + 2 * kept, mixed + (p + 1) * row_size, 0.0);
  }
}

void truncate(const Layout& layout, size_t panel, Bandwidth band, double* modes) {
  const size_t kept = std::clamp(band.k + 1, panel * lanes, (panel + 1) * lanes) - panel * lanes;
  if (kept < lanes) {
    for (double* plane = modes; plane < modes + layout.panel_size; plane += lanes) {
      std::fill(plane + kept, plane + lanes, 0.0);
    }
  }
  std::fill(modes + (band.j + 1) * row_size, modes + layout.panel_size, 0.0);
}

}  // namespace spin::detail
