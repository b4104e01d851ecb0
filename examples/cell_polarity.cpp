// Wave pinning, after Mori, Jilkine and Edelstein-Keshet. An active protein on a cell's membrane
// recruits more from a well-mixed pool. Its patch spreads until the pool runs low, and then stalls.
//
//   ./cell_polarity --html
#include <spin/app.hpp>

using namespace spin::symbols;

void model(spin::App& app) {
  constexpr spin::GlobalUnknown<1> pool("pool");
  const double diffusivity = app.parameter("diffusivity", 0.002, "On the membrane");
  const double basal = app.parameter("basal", 0.067, "The rate of binding with no feedback");

  const auto binding = pool*(basal + u*u/(1 + u*u)) - u;
  const spin::System pde{u_t = diffusivity*lap(u) + binding, ddt(pool) = -mean(binding)};

  app.solve(pde, [](const spin::Grid& grid) {
    const auto stimulus = exp(30*(0.8*x + 0.6*z - 1));
    return std::tuple{sample(grid, 0.2 + 2*stimulus), 1.88};
  });
}

int main(int argc, char** argv) {
  return spin::run_app(argc, argv, model,
                       {.name = "cell_polarity",
                        .title = "Cell polarity",
                        .n = 128,
                        .options = {.t_end = 200, .dt = 0.1},
                        .picture_times = {0, 20}});
}
