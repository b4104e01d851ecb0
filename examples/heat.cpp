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
  const int degree = app.integer("degree", 0, "Its degree; 0 is the paper's 64, or 2n/5 if less");
  const int l = degree != 0 ? degree : std::min(64, 2*app.grid().n()/5);
  const auto pde = (u_t = rate*lap(u)/(l*(l + 1.0)));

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
