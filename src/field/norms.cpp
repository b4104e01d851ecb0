#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>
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

}  // namespace

// A product has twice the degree of its factors, so it is integrated over twice as many rows.
Z detail::scaled_inner(const Values& f, const Values& g, double scale, Parity parity) {
  const Spectrum of_f(f, {}, parity);
  const auto of_g = &f == &g ? nullptr : std::make_unique<const Spectrum>(g, Filter(), parity);
  const Layout& layout = f.layout();
  const Layout doubled(layout.n, 2 * layout.m, layout.ranks);
  Transform fine(doubled, of_f.transform.threads());
  const size_t size = doubled.panel_size;
  Scratch padded(fine.threads(),
                 (f.parts + (of_g ? g.parts : 0)) * size);  // [part of f, then of g]
  const std::vector<double> weights = quadrature_weights(doubled.m);
  std::vector<double> real(layout.panels), imaginary(layout.panels);
  fine.for_panels([&](Task task) {
    const auto refine = [&](const Spectrum& spectrum, double* to) {
      for (size_t part = 0; part < spectrum.parts; ++part, to += size) {
        pad_in_theta(layout, spectrum.modes.panel(task.panel, part), doubled, to);
        fine.inverse(task, to, to, parity);
      }
    };
    double *fine_f = padded[task.thread], *fine_g = of_g ? fine_f + f.parts * size : fine_f;
    refine(of_f, fine_f);
    if (of_g) refine(*of_g, fine_g);
    const auto product = [&](size_t i, size_t j) {
      if (i >= f.parts || j >= g.parts) return 0.0;
      return integral_of_product(doubled, task.panel, weights, fine_f + i * size, fine_g + j * size,
                                 scale);
    };
    real[task.panel] = product(0, 0) + product(1, 1);
    if (of_g) imaginary[task.panel] = product(0, 1) - product(1, 0);
  });
  return {ordered_sum(*layout.ranks, real), of_g ? ordered_sum(*layout.ranks, imaginary) : 0};
}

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
  const Values& values = *shared_values(f);
  return size * std::sqrt(scaled_inner(values, values, 1 / size).real());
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
