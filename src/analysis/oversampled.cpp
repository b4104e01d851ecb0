#include "analysis/oversampled.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/sizes.hpp"
#include "support/message.hpp"
#include "support/threads.hpp"

namespace spin::detail {
namespace {

// Large enough that a margin is a copy of the interior.
size_t fine_size(size_t size) { return friendly_size(std::max<size_t>(2 * size, 32)); }

// For the wavenumbers 0..size/2. The Nyquist cosine splits into two modes of half its size.
std::vector<double> gains(size_t size, FunctionRef<double(double)> gain) {
  const double step = 2 * pi / static_cast<double>(fine_size(size));
  std::vector<double> all(size / 2 + 1);
  for (size_t k = 0; k < all.size(); ++k) all[k] = gain(step * static_cast<double>(k));
  all.back() /= 2;
  return all;
}

}  // namespace

Oversampled::Oversampled(const Values& values, FunctionRef<double(double)> gain)
    : parts_(values.parts) {
  const Layout& coarse = values.layout();
  const Layout fine(fine_size(coarse.n), fine_size(coarse.m), coarse.ranks);
  require_memory(3 * array_bytes(fine, parts_),
                 text("interpolating a field on ", grid_text(values.grid)),
                 "resample it to a smaller grid");
  columns_ = static_cast<std::ptrdiff_t>(fine.n);
  rows_ = static_cast<std::ptrdiff_t>(fine.rows);
  data_ = Buffer(static_cast<size_t>(offset(-margin, parts_) - margin));

  const Spectrum spectrum(values);
  const std::vector<double> in_lambda = gains(coarse.n, gain), in_theta = gains(coarse.m, gain);
  Transform transform(fine);
  Mixed mixed(fine, parts_);
  parallel_for(transform.threads(), coarse.panels * parts_, [&](size_t item, size_t thread) {
    const size_t panel = item / parts_, part = item % parts_;
    const double* from = spectrum.modes.panel(panel, part);
    double* to = mixed.panel(panel, part);
    for (size_t i = 0; i < coarse.panel_size; ++i) {
      const size_t k = panel * lanes + i % lanes;
      if (k < in_lambda.size()) to[i] = from[i] * in_theta[i / row_size] * in_lambda[k];
    }
    transform.inverse({panel, thread}, to, to);
  });

  mixed.to_rows();
  Scratch lines(transform.threads(), transform.rows().buffer_size());
  parallel_for(transform.threads(), line_count(fine, parts_), [&](size_t i, size_t thread) {
    const Line line = mixed.line(i);
    double* pairs = lines[thread];
    transform.inverse(thread, line, pairs);
    if (!std::all_of(pairs, pairs + 2 * fine.n, [](double x) { return std::abs(x) < 1e306; })) {
      fail("a field on ", grid_text(values.grid),
           " has values too near 1e308 to interpolate; scale it down");
    }
    double* a = data_.data() + offset(static_cast<std::ptrdiff_t>(line.a.row), 0);
    double* b = data_.data() + offset(static_cast<std::ptrdiff_t>(line.b.row), parts_ - 1);
    for (size_t q = 0; q < fine.n; ++q) {
      b[q] = pairs[2 * q + 1];
      a[q] = pairs[2 * q];
    }
  });
  for (size_t part = 0; part < parts_; ++part) fill_margins(part);
}

// Beyond a pole, f(λ, -θ) = f(λ + π, θ).
void Oversampled::fill_margins(size_t part) {
  const auto at = [&](std::ptrdiff_t p) { return data_.data() + offset(p, part); };
  const auto reflect = [&](const double* from, double* to) {
    std::rotate_copy(from, from + columns_ / 2, from + columns_, to);
  };
  for (std::ptrdiff_t i = 1; i <= margin; ++i) {
    reflect(at(i), at(-i));
    reflect(at(rows_ - 1 - i), at(rows_ - 1 + i));
  }
  for (std::ptrdiff_t p = -margin; p < rows_ + margin; ++p) {
    std::copy_n(at(p), margin, at(p) + columns_);
    std::copy_n(at(p) + columns_ - margin, margin, at(p) - margin);
  }
}

Position Oversampled::position_of(Angles place) const {
  const auto [lambda, theta] = principal(place);
  return {(lambda / pi + 1) * static_cast<double>(columns_) / 2,
          theta / pi * static_cast<double>(rows_ - 1)};
}

Angles Oversampled::place_of(Position position) const {
  return principal(Angles{pi * (2 * position.column / static_cast<double>(columns_) - 1),
                          pi * (position.row / static_cast<double>(rows_ - 1))});
}

}  // namespace spin::detail
