#include "spectral/measures.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "spectral/pairs.hpp"

namespace spin::detail {
namespace {

// A tenth, but at least two modes, since a symmetric function may lack every other one.
size_t tail_start(size_t highest) { return highest + 1 - std::max<size_t>(2, highest / 10); }

// Raises each of `largest` to the largest magnitude in its lane of some rows.
void scan(const double* modes, size_t rows, double (&largest)[lanes]) {
  vectorised([&]<size_t W>() SPIN_INLINE_LAMBDA {
    using P = Pack<W>;
    for (size_t l = 0; l < lanes; l += W) {
      P high = P::load(largest + l);
      for (size_t at = l; at < rows * row_size; at += row_size) {
        high = greater(
            high, greater(magnitude(P::load(modes + at)), magnitude(P::load(modes + at + lanes))));
      }
      high.store(largest + l);
    }
  });
}

}  // namespace

// The weights are the cosine transform of the moments ∫ cos jθ sin θ dθ = 2/(1 - j²), j even.
std::vector<double> quadrature_weights(size_t m) {
  Buffer moments(2 * m), sums(2 * m);
  for (size_t j = 0; j <= m / 2; j += 2) {
    const auto J = static_cast<double>(j);
    moments.data()[2 * j] = moments.data()[2 * ((m - j) % m)] = 2 / (1 - J * J);
  }
  Fft(m).forward(moments.data(), sums.data());
  std::vector<double> weights(m / 2 + 1);
  for (size_t p = 0; p <= m / 2; ++p) {
    weights[p] = sums.data()[2 * p] * (p == 0 || p == m / 2 ? 1 : 2) / static_cast<double>(m);
  }
  return weights;
}

double integral_of_product(const Layout& layout, size_t panel, std::span<const double> weights,
                           const double* f, const double* g, double scale) {
  double products[row_size];
  vectorised([&]<size_t W>() SPIN_INLINE_LAMBDA {
    Pack<W> sums[row_size / W]{};
    for (size_t p = 0; p < weights.size(); ++p) {
      SPIN_UNROLL
      for (size_t i = 0; i < row_size / W; ++i) {
        const auto x = scale * Pack<W>::load(f + p * row_size + i * W);
        const auto y = scale * Pack<W>::load(g + p * row_size + i * W);
        sums[i] = sums[i] + weights[p] * (x * y);
      }
    }
    for (size_t i = 0; i < row_size / W; ++i) sums[i].store(products + i * W);
  });
  double total = 0;
  for (size_t l = 0; l < layout.lanes_used(panel); ++l) {
    // k stands for -k too, and the Nyquist mode is a cosine.
    const size_t k = panel * lanes + l;
    total += (k == 0 ? 1 : k == layout.n / 2 ? 0.5 : 2) * (products[2 * l] + products[2 * l + 1]);
  }
  return 2 * pi * total;
}

double ordered_sum(const Ranks& ranks, std::span<double> terms) {
  ranks.reduce(terms, Ranks::Reduce::sum);
  return std::accumulate(terms.begin(), terms.end(), 0.0);
}

Peaks peaks(const Transform& transform, const Modes& modes, size_t first, size_t parts,
            Bandwidth band) {
  const Layout& layout = transform.layout();
  const size_t tail_j = tail_start(band.j), tail_k = tail_start(band.k);
  std::array<double, 4> found{};
  auto& [all, in_theta, in_lambda, varying] = found;
  for (size_t panel = layout.my_panels.first; panel < layout.my_panels.end(); ++panel) {
    for (size_t part = first; part < first + parts; ++part) {
      double largest[lanes]{};
      scan(modes.panel(panel, part) + tail_j * row_size, layout.rows - tail_j, largest);
      in_theta = std::max(in_theta, *std::max_element(largest, largest + lanes));
      scan(modes.panel(panel, part) + row_size, tail_j - 1, largest);
      const double of_first_lane = largest[0];
      scan(modes.panel(panel, part), 1, largest);
      for (size_t l = 0; l < lanes; ++l) {
        all = std::max(all, largest[l]);
        varying = std::max(varying, panel + l == 0 ? of_first_lane : largest[l]);
        if (panel * lanes + l >= tail_k) in_lambda = std::max(in_lambda, largest[l]);
      }
    }
  }
  layout.ranks->reduce(found, Ranks::Reduce::max);
  return {all, in_theta, in_lambda, varying};
}

}  // namespace spin::detail
