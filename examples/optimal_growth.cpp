// The small disturbance of a jet whose energy grows most by t_end. If M takes a first disturbance
// to the last, this is M's leading singular vector in the norm of the energy. Power iteration finds
// it, with a tangent and an adjoint run in each round. It leans against the shear.
//
//   ./optimal_growth --html
#include <spin/app.hpp>

using namespace spin::symbols;

void model(spin::App& app) {
  const double rotation = app.parameter("omega", 2, "The planet's rate of rotation");
  const double nu = app.parameter("nu", 3e-3, "The viscosity");
  const int rounds = app.integer("rounds", 16, "Of power iteration");
  const std::uint64_t seed = app.seed();
  const spin::Grid& grid = app.grid();

  // u is the vorticity. A force holds the jet against the viscosity.
  const auto jet = app.start_file().empty() ? sample(grid, lap(-0.3*tanh((z - 0.5)/0.3)))
                                            : app.start_field();
  const auto pde = (u_t = -jacobian(inv_lap(u), u + 2*rotation*z) + nu*lap(u - jet));
  const spin::Trajectory run(pde, jet, app.options());

  const auto energy = [](const auto& vorticity) {
    return -inner(vorticity, inv_lap(vorticity))/2;
  };
  auto first = lap(random_field(grid, 1, seed));
  for (int round = 0; round < rounds; ++round) {
    first = lap(run.adjoint(inv_lap(run.tangent(first))).start);
    first = first/std::sqrt(energy(first));
  }
  const auto last = run.tangent(first);

  const double size = 1e-5;
  const auto disturbed =
      solve(pde, jet + size*first, app.options()) - run.state(app.options().t_end);
  app.say("Gain in energy: ", energy(last)/energy(first),
          "\nIn the full equation: ", energy(disturbed/size)/energy(first));
  app.save(first);
  app.save(last, "_grown");
}

int main(int argc, char** argv) {
  return spin::run_app(argc, argv, model,
                       {.name = "optimal_growth",
                        .title = "The disturbance that grows most",
                        .n = 144,
                        .options = {.t_end = 5, .dt = 0.04},
                        .picture = {.theta = 0.8}});
}
