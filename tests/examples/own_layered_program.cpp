// A model with layers of each kind of unknown, for any number of ranks.
#include <spin/app.hpp>
#include <spin/mpi.hpp>

using namespace spin::symbols;

void model(spin::App& app) {
  constexpr spin::VectorUnknown<1> wind("wind");
  constexpr spin::GlobalUnknown<2> mass("mass");
  const spin::System pde{u_t = 0.1 * lap(u) - u * u, ddt(wind) = -wind, ddt(mass) = mean(u)};
  app.solve(pde, [](const spin::Grid& grid) {
    const auto f = sample(grid, 1 + x * z);
    const auto turn = sample(grid, tangent(0, -z, y));
    return std::tuple{std::vector{f, f / 2, f / 3}, std::vector{turn, 2 * turn},
                      std::vector{1.0, 2.0, 3.0}};
  });
}

int main(int argc, char** argv) {
  return spin::run_app(argc, argv, model,
                       {.options = {.t_end = 1, .dt = 0.05}, .picture = {.width = 200}},
                       spin::mpi::World());
}
