#include "spectral/butterflies.hpp"

#include <cmath>

namespace spin::detail {
namespace {

// The time of a pass, by its radix, as measured with AVX2.
constexpr double pass_costs[largest_radix + 1] = {0,   0,   0.75, 1,   0.95, 1.35,
                                                  1.2, 1.6, 1.3,  1.6, 1.5};

Radices radices_up_to(std::size_t length, std::size_t largest) {
  Radices best{{}, length == 1 ? 0 : HUGE_VAL};
  for (std::size_t radix = 2; radix <= largest; ++radix) {
    if (length % radix != 0) continue;
    Radices way = radices_up_to(length / radix, radix);
    way.list.insert(way.list.begin(), radix);
    way.cost += pass_costs[radix];
    if (way.cost < best.cost) best = way;
  }
  return best;
}

}  // namespace

Radices radices_of(std::size_t length) { return radices_up_to(length, largest_radix); }

}  // namespace spin::detail
