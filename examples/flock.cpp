// A flock on the sphere: a velocity that carries itself along, aligns, and seeks unit speed. It
// cannot be uniform, so defects remain, whose charges add up to 2. The pictures show the speed.
//
//   ./flock --html
#include <spin/app.hpp>

using namespace spin::symbols;

void model(spin::App& app) {
  constexpr spin::VectorUnknown<0> U("velocity");
  const double advection = app.parameter("advection", 0.05, "How fast the flock carries itself");
  const double nu = app.parameter("nu", 0.01, "The strength of alignment");
  const auto seed = app.seed();
  const auto pde = (ddt(U) = -advection*advect(U, U) + (1 - dot(U, U))*U + nu*lap(U));

  app.solve(pde, [&](const spin::Grid& grid) {
    const auto noise = [&](std::uint64_t which) {
      return resample(random_field(spin::Grid(32), 1, which), grid);
    };
    return sample(grid, 0.02*(grad(noise(seed)) + perp(grad(noise(seed + 1)))));
  });
}

int main(int argc, char** argv) {
  return spin::run_app(argc, argv, model,
                       {.name = "flock",
                        .title = "Flock",
                        .n = 192,
                        .options = {.t_end = 20, .dt = 0.05},
                        .picture_times = {0, 5},
                        .picture = {.min = 0, .max = 1, .strokes = spin::Strokes::streamlines}});
}
