#include "solver/gauge.hpp"

#include <cmath>
#include <limits>

#include "linear/local_symbol.hpp"
#include "terms/rounding.hpp"

namespace spin::detail {

std::vector<double> rounding_floors(const Dynamics& dynamics, const Plan& plan,
                                    std::span<const Size> sizes, double h,
                                    const LocalSymbol* implicit) {
  const Layout& layout = dynamics.layout();
  const double degree = static_cast<double>(std::max(layout.n, layout.m)) / 2;

  std::vector<double> floors = rounding_of_terms(dynamics, sizes);
  for (size_t i = 0; i < floors.size(); ++i)
    floors[i] *= h / (1 + h * plan.eigenvalues.least_decay[i]);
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
  // A step's sums take some tens of roundings, and its solves more on a finer grid.
  const double of_solves = epsilon * (32 + degree / 4);
  for (size_t i = 0; i < floors.size(); ++i) floors[i] += of_solves * sizes[i].norm() + least_size;
  dynamics.problem().pool_layers(floors);
  return floors;
}

}  // namespace spin::detail
