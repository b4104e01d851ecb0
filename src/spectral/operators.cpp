#include "spectral/operators.hpp"

#include <algorithm>

#include "spectral/laplacian.hpp"

namespace spin::detail {
namespace {

// The mean of cos jθ over the sphere is 1/(1 - j²) for even j, and 0 for odd j.
void remove_mean(const Layout& layout, double* first_panel) {
  double rest = 0;
  for (size_t j = (layout.rows - 1) / 2 * 2; j > 0; j -= 2) {
    const double copies = j == layout.m / 2 ? 1 : 2;
    rest += copies * first_panel[j * row_size] / (1 - static_cast<double>(j * j));
  }
  first_panel[0] = -rest;
}

}  // namespace

void Laplacian::apply(size_t panel, const double* modes, double* out) const {
  multiply_bands(*layout_, panel, nullptr, modes, out);
  t_.solve_weighted(panel, out, out, 1);
}

void InverseLaplacian::apply(size_t panel, const double* modes, double* out) const {
  if (out != modes) std::copy_n(modes, layout_->panel_size, out);
  if (panel == 0) remove_mean(*layout_, out);
  tl_.solve(panel, out, out, 1);
  if (panel == 0) remove_mean(*layout_, out);
}

// Neither Nyquist mode has a first derivative.
void gradient(Transform& transform, Task task, std::span<const double> sin_theta,
              const double* modes, double* south, double* east) {
  const Layout& layout = transform.layout();
  const size_t last = layout.rows - 1;
  for (size_t j = 0; j <= last; ++j) {
    const double factor = j == last ? 0 : static_cast<double>(j);
    for (size_t i = j * row_size; i < j * row_size + lanes; ++i) {
      south[i] = -factor * modes[i + lanes];
      south[i + lanes] = factor * modes[i];
    }
  }
  transform.inverse(task, south, south, Parity::flipped);
  transform.inverse(task, modes, east);

  double wavenumber[lanes];
  for (size_t l = 0, k = task.panel * lanes; l < lanes; ++l, ++k) {
    wavenumber[l] = k < layout.n / 2 ? static_cast<double>(k) : 0;
  }
  for (size_t p = 0; p <= last; ++p) {
    const double* from = (p == 0 || p == last ? south : east) + p * row_size;
    const double factor = p == 0 ? 1 : p == last ? -1 : 1 / sin_theta[p];
    double* to = east + p * row_size;
    for (size_t l = 0; l < lanes; ++l) {
      const double re = from[2 * l], im = from[2 * l + 1];
      to[2 * l] = -factor * wavenumber[l] * im;
      to[2 * l + 1] = factor * wavenumber[l] * re;
    }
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
