#include "adjoint/roughness.hpp"

#include <algorithm>
#include <cmath>

#include "dsl/series.hpp"
#include "field/values.hpp"

namespace spin::detail {
namespace {

using Z = std::complex<double>;

// They lie on a spiral from pole to pole, with the golden angle between neighbours.
constexpr size_t sample_points = 32;
// A variation below this share of an unknown's size is mostly rounding.
constexpr double least_variation_of_size = 1e-3;

}  // namespace

void Roughness::add(std::span<const SharedValues> state) {
  const Layout& layout = layout_of(grid_of_state(state));
  std::vector<Z>& samples = samples_.emplace_back(state.size() * sample_points);
  for (size_t i = 0; i < sample_points; ++i) {
    const size_t row = (2 * i + 1) * layout.rows / (2 * sample_points);
    const double turns = std::fmod(static_cast<double>(i) * std::numbers::phi, 1);
    const auto column = static_cast<size_t>(turns * static_cast<double>(layout.n));
    for (size_t place = 0; layout.my_rows.contains(row) && place < state.size(); ++place)
      samples[place * sample_points + i] =
          state[place]->at((row - layout.my_rows.first) * layout.n + column);
  }
  layout.ranks->reduce({reinterpret_cast<double*>(samples.data()), 2 * samples.size()},
                       Ranks::Reduce::sum);
}

std::vector<double> Roughness::errors(const Nodes& nodes, double least_scale) const {
  const auto size_of = [](Z z) { return std::abs(z.real()) + std::abs(z.imag()); };
  std::vector<double> scales(groups_.back() + 1,
                             std::max(least_scale, std::numeric_limits<double>::min()));
  for (const std::vector<Z>& samples : samples_) {
    for (size_t at = 0; at < samples.size(); ++at) {
      double& scale = scales[groups_[at / sample_points]];
      scale = std::max({scale, size_of(samples[at] - samples_[0][at - at % sample_points]),
                        least_variation_of_size * size_of(samples[at])});
    }
  }
  std::vector<double> errors(nodes.times.size() - 1);
  for (size_t i = 0; i < errors.size(); ++i) {
    const std::vector<size_t> stencil = nodes.stencil(i);
    const std::vector<double> times = nodes.times_of(stencil);
    const double middle = (times[0] + times[1]) / 2;
    std::vector<double> weights = lagrange(times, middle).weights;
    const std::vector<double> fewer =
        lagrange(std::span(times).first(times.size() - 1), middle).weights;
    for (size_t k = 0; k < fewer.size(); ++k) weights[k] -= fewer[k];
    for (size_t at = 0; at < samples_[0].size(); ++at) {
      Z sum = 0;
      for (size_t k = 0; k < stencil.size(); ++k) sum += weights[k] * samples_[stencil[k]][at];
      errors[i] = std::max(errors[i], size_of(sum) / scales[groups_[at / sample_points]]);
    }
  }
  return errors;
}

}  // namespace spin::detail
