// The weight of a harmonic in f = Σ F_k(θ) e^{ikλ} is 2π ∫ F_k P sin θ dθ. F_k P is a cosine series
// of degree m/2 + l, which a quadrature with as many rows integrates exactly.
#include "analysis/projection.hpp"

#include <cmath>
#include <numeric>

#include "analysis/sizes.hpp"
#include "spectral/measures.hpp"
#include "spectral/operators.hpp"

namespace spin::detail {
namespace {

class Projection {
 public:
  // Weights are those of `scale` times f.
  Projection(const Layout& fine, size_t highest, double scale)
      : fine_(fine),
        highest_(highest),
        scale_(scale),
        rings_(northern_rings(fine.m)),
        weights_(quadrature_weights(fine.m)) {}

  // The weights of order k, from its column in mixed form. There are none if that is only rounding.
  [[nodiscard]] std::vector<std::complex<double>> of_order(size_t k, const double* column) const {
    if (k > highest_ || is_rounding(column)) return {};
    const Legendre legendre(k, highest_);
    std::vector<Sums> integrals(highest_ - k + 1);
    for (const Rings& rings : rings_) {
      const std::array<Sums, 2> folded = fold(rings, column);
      legendre.walk(rings, [&](size_t l, const Rings::Numbers& p) {
        const Sums& f = folded[(l - k) % 2];
        Sums& sums = integrals[l - k];
        for (size_t r = 0; r < Rings::size; ++r) {
          sums.re[r] += f.re[r] * p[r];
          sums.im[r] += f.im[r] * p[r];
        }
      });
    }
    std::vector<std::complex<double>> weights;
    weights.reserve(integrals.size());
    for (const Sums& sums : integrals) weights.emplace_back(total(sums.re), total(sums.im));
    return weights;
  }

 private:
  struct Sums {
    Rings::Numbers re{}, im{};
  };

  static double total(const Rings::Numbers& terms) {
    return std::accumulate(terms.begin(), terms.end(), 0.0);
  }

  [[nodiscard]] bool is_rounding(const double* column) const {
    for (size_t i = 0; i < fine_.panel_size; i += row_size) {
      if (scale_ * (std::abs(column[i]) + std::abs(column[i + 1])) > 1e-16) return false;
    }
    return true;
  }

  // The parts of F that are even and odd about the equator, times the quadrature's weights.
  [[nodiscard]] std::array<Sums, 2> fold(const Rings& rings, const double* column) const {
    std::array<Sums, 2> folded;
    for (size_t r = 0; r < rings.rows.count; ++r) {
      const size_t p = rings.rows.first + r;
      const double *north = column + p * row_size,
                   *south = column + (fine_.rows - 1 - p) * row_size;
      const double weight = (north == south ? pi : 2 * pi) * weights_[p] * scale_;
      folded[0].re[r] = weight * (north[0] + south[0]);
      folded[0].im[r] = weight * (north[1] + south[1]);
      folded[1].re[r] = weight * (north[0] - south[0]);
      folded[1].im[r] = weight * (north[1] - south[1]);
    }
    return folded;
  }

  const Layout& fine_;
  size_t highest_;
  double scale_;
  std::vector<Rings> rings_;
  std::vector<double> weights_;
};

}  // namespace

void project_orders(const Values& values, size_t highest, double scale,
                    FunctionRef<void(size_t, size_t, OrderWeights)> take) {
  const Layout& layout = values.layout();
  const Spectrum spectrum(values);
  const Layout fine(layout.n, friendly_size(layout.m + 2 * (highest + 1)), layout.ranks);
  const Projection projection(fine, highest, scale);
  Transform transform(fine);
  Scratch padded(transform.threads(), fine.panel_size);
  transform.for_panels([&](Task task) {
    if (task.panel * lanes > highest) return;
    double* panel = padded[task.thread];
    for (size_t part = 0; part < values.parts; ++part) {
      pad_in_theta(layout, spectrum.modes.panel(task.panel, part), fine, panel);
      transform.inverse(task, panel, panel);
      for (size_t lane = 0; lane < layout.lanes_used(task.panel); ++lane) {
        const size_t k = task.panel * lanes + lane;
        const auto weights = projection.of_order(k, panel + 2 * lane);
        if (!weights.empty()) take(part, k, weights);
      }
    }
  });
}

void sum_order(const Layout& layout, std::span<const Rings> all_rings, size_t k,
               OrderWeights weights, double* column) {
  const Legendre legendre(k, k + weights.size() - 1);
  for (const Rings& rings : all_rings) {
    Rings::Numbers re[2]{}, im[2]{};  // the parts that are even and odd about the equator
    legendre.walk(rings, [&](size_t l, const Rings::Numbers& p) {
      const std::complex<double> weight = weights[l - k];
      for (size_t r = 0; r < Rings::size; ++r) {
        re[(l - k) % 2][r] += weight.real() * p[r];
        im[(l - k) % 2][r] += weight.imag() * p[r];
      }
    });
    for (size_t r = 0; r < rings.rows.count; ++r) {
      double* north = column + (rings.rows.first + r) * row_size;
      double* south = column + (layout.rows - 1 - rings.rows.first - r) * row_size;
      south[0] = re[0][r] - re[1][r];
      south[1] = im[0][r] - im[1][r];
      north[0] = re[0][r] + re[1][r];
      north[1] = im[0][r] + im[1][r];
    }
  }
}

}  // namespace spin::detail
