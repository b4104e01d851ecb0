#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <spin/field/calculus.hpp>

#include "field/values.hpp"
#include "spectral/measures.hpp"
#include "spectral/operators.hpp"

namespace spin {
namespace {

using namespace detail;
using Z = std::complex<double>;

double integral_of_part(const Values& values, size_t part) {
  const Layout& layout = values.layout();
  std::vector<double> terms(layout.rows);
  const double* at = values.data.data() + part;
  for (size_t p = layout.my_rows.first; p < layout.my_rows.end(); ++p) {
    long double sum = 0;
    for (size_t q = 0; q < layout.n; ++q, at += values.parts) sum += *at;
    terms[p] = geometry_of(values.grid).weights[p] * static_cast<double>(sum / layout.n);
  }
  return 2 * pi * ordered_sum(*layout.ranks, terms);
}

// |f|² has twice the degree of f, so it is integrated over twice as many rows.
double scaled_norm(const Values& values, double scale) {
  Spectrum spectrum(values);
  const Layout& layout = values.layout();
  const Layout doubled(layout.n, 2 * layout.m, layout.ranks);
  Transform fine(doubled, spectrum.transform.threads());
  Scratch padded(fine.threads(), doubled.panel_size);
  const std::vector<double> weights = quadrature_weights(doubled.m);
  std::vector<double> terms(layout.panels);
  fine.for_panels([&](Task task) {
    double* panel = padded[task.thread];
    for (size_t part = 0; part < values.parts; ++part) {
      pad_in_theta(layout, spectrum.modes.panel(task.panel, part), doubled, panel);
      fine.inverse(task, panel, panel);
      terms[task.panel] += integral_of_square(doubled, task.panel, weights, panel, scale);
    }
  });
  return std::sqrt(ordered_sum(*layout.ranks, terms));
}

}  // namespace

template <Scalar T>
T integral(const Field<T>& f) {
  const double real = integral_of_part(*shared_values(f), 0);
  if constexpr (is_complex<T>) {
    return {real, integral_of_part(*shared_values(f), 1)};
  } else {
    return real;
  }
}

template <Scalar T>
T mean(const Field<T>& f) {
  return integral(f) / (4 * pi);
}

template <Scalar T>
double max_abs(const Field<T>& f) {
  double largest = 0;
  for (const T& value : f.values()) {
    // The sum bounds |value| from above, and spares most of the square roots.
    if (std::abs(std::real(value)) + std::abs(std::imag(value)) <= largest) continue;
    largest = std::max(largest, std::abs(value));
  }
  return ranks_of(f.grid()).max(largest);
}

template <Scalar T>
double norm(const Field<T>& f) {
  const double size = std::max(max_abs(f), std::numeric_limits<double>::min());
  return size * scaled_norm(*shared_values(f), 1 / size);
}

template <Scalar T>
double pole_error(const Field<T>& f) {
  const Layout& layout = layout_of(f.grid());
  const Fft fft(layout.n);
  Buffer row(2 * layout.n), spectrum(2 * layout.n);
  double largest = 0;
  for (const size_t pole : {size_t{0}, layout.rows - 1}) {
    if (!layout.my_rows.contains(pole)) continue;
    const auto values = f.values().subspan((pole - layout.my_rows.first) * layout.n, layout.n);
    std::copy(values.begin(), values.end(), reinterpret_cast<Z*>(row.data()));
    fft.forward(row.data(), spectrum.data());
    for (size_t k = 1; k < layout.n; ++k) {
      largest = std::max(largest, std::hypot(spectrum.data()[2 * k], spectrum.data()[2 * k + 1]));
    }
  }
  return layout.ranks->max(largest) / static_cast<double>(layout.n);
}

template <Scalar T>
double resolution_error(const Field<T>& f) {
  const Spectrum spectrum(*shared_values(f));
  const Peaks found = peaks(spectrum.transform, spectrum.modes, 0, spectrum.parts,
                            full_bandwidth(spectrum.layout()));
  return found.all == 0 ? 0 : std::max(found.tail_in_theta, found.tail_in_lambda) / found.all;
}

#define SPIN_INSTANTIATE(T)                    \
  template T integral(const Field<T>&);        \
  template T mean(const Field<T>&);            \
  template double max_abs(const Field<T>&);    \
  template double norm(const Field<T>&);       \
  template double pole_error(const Field<T>&); \
  template double resolution_error(const Field<T>&);
SPIN_INSTANTIATE(double)
SPIN_INSTANTIATE(Z)

}  // namespace spin
