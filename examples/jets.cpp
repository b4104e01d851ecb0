// Flow on a rotating sphere, stirred at random in a band of degrees. Its energy passes to larger
// scales, and collects in zonal jets. The pictures show vorticity.
//
// It takes about three seconds on one thread:  ./jets
#include "support/example.hpp"

int main(int argc, char** argv) {
  using namespace spin::symbols;

  const double omega = 4, drag = 0.001, nu = 6e-13;
  const auto band = [](double l) { return l >= 16 ? 1.0 : 0.0; };
  const auto stirring = 0.15 * by_degree(band, spin::noise(0.3, 1));  // up to degree 20
  const auto pde = (u_t = -jacobian(inv_lap(u), u + 2 * omega * z) - drag * u -
                          nu * lap(lap(lap(lap(u)))) + stirring);

  const auto start = [](const spin::Grid& grid) { return sample(grid, 0); };

  return example::run(argc, argv, pde, start,
                      {.name = "jets",
                       .title = "Jets",
                       .n = 128,
                       .dt = 0.16,
                       .t_end = 800,
                       .picture_times = {8, 80}});
}
