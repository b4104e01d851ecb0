// The Gross-Pitaevskii equation: a repulsive condensate, held near the equator by a potential. Two
// clouds spread round that ring, meet and make interference fringes. The pictures show |u|.
//
//   ./gross_pitaevskii --html
#include <spin/app.hpp>

using namespace spin::symbols;
using namespace std::complex_literals;

void model(spin::App& app) {
  const double g = app.parameter("g", 100, "The strength of the repulsion");
  const double trap = app.parameter("trap", 100, "The potential at the poles");
  const auto potential = trap*z*z;
  const auto pde = (u_t = -1i*(-0.5*lap(u) + potential*u + g*abs2(u)*u));

  app.solve(pde, [](const spin::Grid& grid) {
    return sample(grid, exp(12*(y - 1)) + exp(-12*(y + 1)));
  });
}

int main(int argc, char** argv) {
  return spin::run_app(argc, argv, model,
                       {.name = "gross_pitaevskii",
                        .title = "Gross–Pitaevskii",
                        .n = 128,
                        .options = {.t_end = 0.2, .dt = 5e-4},
                        .picture_times = {0, 0.1, 0.15},
                        .part = spin::Part::modulus});
}
