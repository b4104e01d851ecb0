// The kernel is exp(β(√(1 - x²) - 1)) on |x| < 1, the "exponential of a semicircle".
#include "analysis/interpolant.hpp"

#include <cmath>

namespace spin::detail {
namespace {

constexpr size_t width = 16;  // cells
constexpr double radius = width / 2.0;
constexpr double beta = 2.3 * width;  // the kernel ends at e^-β = 1e-16

using Weights = std::array<double, width>;

// The kernel and its derivatives, at some cells from its centre.
struct KernelAt {
  double value = 0, slope = 0, curvature = 0;
};

KernelAt kernel(double cells) {
  const double x = cells / radius, square = 1 - x * x;
  if (square < 1e-4) return {};  // below rounding, but the derivatives are singular at the ends
  const double root = std::sqrt(square), value = std::exp(-beta * x * x / (1 + root));
  const double rate = -beta / radius * x / root;
  return {value, value * rate, value * (rate * rate - beta / (radius * radius * square * root))};
}

// One over the kernel's Fourier transform. The trapezoid rule gives that to rounding, since the
// kernel is smooth and dies away.
class Deconvolution {
 public:
  Deconvolution() {
    for (size_t i = 0; i < samples_.size(); ++i) samples_[i] = kernel(node(i)).value;
  }

  double operator()(double frequency) const {
    double sum = 0;
    for (size_t i = samples_.size(); i-- > 0;) sum += samples_[i] * std::cos(frequency * node(i));
    return 1 / sum;
  }

 private:
  // Half a cell apart, and each standing for its mirror image too.
  static double node(size_t i) { return 0.25 + static_cast<double>(i) / 2; }

  Weights samples_{};
};

// The neighbours of a coordinate in one direction.
struct Stencil {
  explicit Stencil(double coordinate)
      : first(static_cast<std::ptrdiff_t>(std::floor(coordinate) - radius + 1)),
        distance(coordinate - static_cast<double>(first)) {}

  [[nodiscard]] KernelAt operator[](size_t i) const {
    return kernel(distance - static_cast<double>(i));
  }

  [[nodiscard]] Weights values() const {
    Weights weights;
    for (size_t i = 0; i < width; ++i) weights[i] = (*this)[i].value;
    return weights;
  }

  std::ptrdiff_t first;
  double distance;  // from the first
};

double dot(const Weights& a, const Weights& b) {
  double sum = 0;
  for (size_t i = 0; i < width; ++i) sum += a[i] * b[i];
  return sum;
}

// For each column of the stencil, the weighted sum of its rows.
Weights sum_rows(const Oversampled& fine, size_t part, const Stencil& across, const Stencil& down,
                 const Weights& weights) {
  Weights sums{};
  for (size_t i = 0; i < width; ++i) {
    const double* row = fine.row(down.first + static_cast<std::ptrdiff_t>(i), part) + across.first;
    for (size_t q = 0; q < width; ++q) sums[q] += weights[i] * row[q];
  }
  return sums;
}

// The weights of the value, and of the first and second derivatives.
std::array<Weights, 3> derivatives(const Stencil& stencil) {
  std::array<Weights, 3> weights{};
  for (size_t i = 0; i < width; ++i) {
    const KernelAt at = stencil[i];
    weights[0][i] = at.value;
    weights[1][i] = at.slope;
    weights[2][i] = at.curvature;
  }
  return weights;
}

}  // namespace

Interpolant::Interpolant(const Values& values) : fine_(values, Deconvolution()) {}

std::complex<double> Interpolant::operator()(Angles place) const {
  const Position position = fine_.position_of(place);
  const Stencil across(position.column), down(position.row);
  const Weights by_column = across.values(), by_row = down.values();
  const auto part = [&](size_t i) {
    return dot(by_column, sum_rows(fine_, i, across, down, by_row));
  };
  return {part(0), fine_.parts() == 2 ? part(1) : 0};
}

Jet Interpolant::jet(Position position, double scale) const {
  const Stencil across(position.column), down(position.row);
  const auto by_column = derivatives(across);
  auto sums = derivatives(down);
  for (Weights& weights : sums) weights = sum_rows(fine_, 0, across, down, weights);
  const auto derivative = [&](size_t in_column, size_t in_row) {
    return scale * dot(by_column[in_column], sums[in_row]);
  };
  return {derivative(0, 0),
          {derivative(1, 0), derivative(0, 1)},
          {derivative(2, 0), derivative(0, 2)},
          derivative(1, 1)};
}

}  // namespace spin::detail
