// North's energy-balance climate, with seasons, land and sea. The sea stores 50 times as much heat
// as the land, so the continents have the harsher summers and winters. The constants are in SI
// units, the temperature in degrees Celsius, and the time in days from the northern spring.
//
// It takes about a second on one thread:  ./energy_balance
#include "support/example.hpp"

int main(int argc, char** argv) {
  using namespace spin::symbols;
  constexpr spin::Unknown<0> T("temperature");

  const double day = 86400, year = 365 * day, radius = 6.371e6;  // s, s and m
  const double of_sea = 3e8, of_land = 6e6;                      // J/m²/K
  const double conductance = 2.6e13;                             // W/K
  const double sunlight = 340, a = 203.3, b = 2.09;              // W/m², and b per kelvin

  const auto land = (1 + tanh(6 * (x * x - y * y + 0.6 * z + 0.5 * x * z - 0.35))) / 2;
  const auto capacity = of_sea * pow(of_land / of_sea, land);
  const auto p2 = 1.5 * z * z - 0.5;
  const auto season = sin(2 * std::numbers::pi * day / year * t);
  const auto absorbed = sunlight * (1 - 0.477 * p2 + 0.796 * z * season) * (0.68 - 0.2 * p2);

  const auto pde = (capacity / day * ddt(T) =
                        conductance / (radius * radius) * div((1 - 0.5 * z * z) * grad(T)) +
                        absorbed - (a + b * T));

  const auto start = [&](const spin::Grid& grid) { return sample(grid, 15 - 28 * p2); };

  return example::run(argc, argv, pde, start,
                      {.name = "energy_balance",
                       .title = "Energy balance",
                       .n = 128,
                       .dt = 5,
                       .tolerance = 1e-5,
                       .t_end = 1035,
                       .picture_times = {0, 850},
                       .unknowns = {"temperature"}});
}
