// Decaying turbulence on a rotating sphere. Eddies merge until they feel the rotation, and then
// draw out into zonal jets. `solenoidal` stands for the pressure. The pictures show vorticity.
//
// It takes about three seconds on one thread:  ./turbulence
#include "support/example.hpp"

int main(int argc, char** argv) {
  using namespace spin::symbols;
  constexpr spin::VectorUnknown<0> U("velocity");

  const double omega = 25, nu = 2e-6;
  const auto pde =
      (ddt(U) = solenoidal(-advect(U, U) - 2 * omega * z * perp(U)) - nu * lap(lap(U)));

  const auto start = [](const spin::Grid& grid) {
    const spin::Grid coarse(64);
    const auto eddies = sample(coarse, perp(grad(random_field(coarse, 0.5, 1))));
    return resample(eddies / std::sqrt(mean(dot(eddies, eddies))), grid);
  };

  return example::run(argc, argv, pde, start,
                      {.name = "turbulence",
                       .title = "Turbulence",
                       .n = 256,
                       .dt = 0.005,
                       .t_end = 4,
                       .picture_times = {0, 1},
                       .shown_part = example::Part::curl,
                       .unknowns = {"velocity"}});
}
