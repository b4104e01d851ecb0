#include "solver/gauge.hpp"

#include <cmath>
#include <limits>

#include "linear/local_symbol.hpp"
#include "terms/rounding.hpp"

namespace spin::detail {

std::vector<double> rounding_floors(const Dynamics& dynamics, const Plan& plan,
                                    std::span<const Size> sizes, double h,
                                    const LocalSymbol* implicit) {
  constexpr double least = 1e-280;  // smaller errors would be flushed to zero in part
  const Layout& layout = dynamics.layout();
  const double degree = static_cast<double>(std::max(layout.n, layout.m)) / 2;

  // Through the linear part, the finest modes of one unknown's rounding drive another.
  std::vector<double> driven(sizes.size()), damping(sizes.size());
  for (const LinearTerm& term : dynamics.problem().linear) {
    const double rate = std::abs(term.at(degree * degree));
    if (term.row == term.column) {
      damping[term.row] += rate;
    } else {
      driven[term.row] += rate * 4 * epsilon * sizes[term.column].norm();
    }
  }

  std::vector<double> floors = rounding_of_terms(dynamics, sizes);
  for (size_t i = 0; i < floors.size(); ++i) {
    floors[i] = h * floors[i] / (1 + h * plan.eigenvalues.least_decay[i]) +
                h * driven[i] / (1 + h * damping[i]);
  }
  // The lowest degrees have their share of the noise, and are damped less.
  const std::vector<double> rates =
      implicit != nullptr ? implicit->fine_rates() : std::vector<double>();
  for (size_t i = 0; i < rates.size(); ++i)
    floors[i] /=
        std::max(1.0, (1 + h * rates[i]) / (1 + h * plan.eigenvalues.least_decay[i]) / degree);
  // A vector is measured by its own norm, and the noise in its curl is of high degree.
  for (const Side& side : dynamics.problem().sides) {
    const size_t i = side.first;
    if (side.is_vector) floors[i] = floors[i + 1] = (floors[i] + floors[i + 1]) / degree;
  }
  const double of_solves = epsilon * (32 + degree / 4);
  for (size_t i = 0; i < floors.size(); ++i) floors[i] += of_solves * sizes[i].norm() + least;
  return floors;
}

}  // namespace spin::detail
