// The heat equation, scaled so that the harmonic of degree and order l decays as exp(-t). This is
// the test of accuracy in Montanelli and Nakatsukasa's paper.
// Halving --dt divides the error by about 16.
//
//   ./heat --html
#include <algorithm>
#include <spin/app.hpp>

using namespace spin::symbols;

void model(spin::App& app) {
  const double rate = app.parameter("rate", 1, "That at which the harmonic decays");
  const int degree = app.integer("degree", 64, "Its degree, or 2n/5 if that is less");
  if (degree < 1)
    throw std::invalid_argument("a constant does not decay; give a --degree from 1 up");
  const int l = std::min(degree, 2*app.grid().n()/5);
  const auto pde = (u_t = lap(u)/(l*(l + 1.0)/rate));

  const auto start = [l](const spin::Grid& grid) { return spherical_harmonic(grid, l, l); };
  const auto end = app.solve(pde, start);

  if (!app.start_file().empty()) return;
  const auto exact = std::exp(-rate*app.options().t_end)*start(app.grid());
  app.say("Relative error: ", norm(end - exact)/norm(exact), "\nPole error: ", pole_error(end));
}

int main(int argc, char** argv) {
  return spin::run_app(argc, argv, model,
                       {.name = "heat",
                        .title = "Heat equation",
                        .n = 160,
                        .options = {.t_end = 1, .dt = 0.0125},
                        .picture_times = {0}});
}
