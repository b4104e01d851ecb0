// North's energy-balance climate, with seasons, land and sea. The sea stores 50 times as much heat
// as the land, so the continents have the harsher summers and winters. The constants are in SI
// units, the temperature in degrees Celsius, and the time in days from the northern spring.
//
//   ./energy_balance --html
#include <spin/app.hpp>

using namespace spin::symbols;

void model(spin::App& app) {
  constexpr spin::Unknown<0> T("temperature");
  const double day = 86400, year = 365*day, radius = 6.371e6;  // s, s and m
  const double of_sea = app.parameter("sea", 3e8, "Its heat capacity, in J/m²/K");
  const double of_land = app.parameter("land", 6e6, "Its heat capacity, in J/m²/K");
  const double conductance = app.parameter("conductance", 2.6e13, "In W/K");
  const double sunlight = app.parameter("sunlight", 340, "Its mean, in W/m²");
  const double a = app.parameter("a", 203.3, "The heat radiated at 0 °C, in W/m²");
  const double b = app.parameter("b", 2.09, "Its rise with the temperature, in W/m²/K");

  const auto land = (1 + tanh(6*(x*x - y*y + 0.6*z + 0.5*x*z - 0.35)))/2;
  const auto capacity = of_sea*pow(of_land/of_sea, land);
  const auto p2 = 1.5*z*z - 0.5;
  const auto season = sin(2*std::numbers::pi*day/year*t);
  const auto absorbed = sunlight*(1 - 0.477*p2 + 0.796*z*season)*(0.68 - 0.2*p2);
  const auto transport = conductance/(radius*radius)*div((1 - 0.5*z*z)*grad(T));
  const auto pde = (capacity/day*ddt(T) = transport + absorbed - (a + b*T));

  app.solve(pde, [&](const spin::Grid& grid) { return sample(grid, 15 - 28*p2); });
}

int main(int argc, char** argv) {
  return spin::run_app(argc, argv, model,
                       {.name = "energy_balance",
                        .title = "Energy balance",
                        .n = 128,
                        .options = {.t_end = 1035, .dt = 5, .tolerance = 1e-5},
                        .picture_times = {0, 850}});
}
