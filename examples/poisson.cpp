// Poisson's equation Δu = f, for the right-hand side f_l of Montanelli and Nakatsukasa's paper,
// whose solution is known. With --start, f comes from a NetCDF file.
//
// It takes under a second on one thread:  ./poisson
#include <algorithm>

#include "support/example.hpp"

int main(int argc, char** argv) {
  using namespace spin::symbols;

  const example::Setup setup{.name = "poisson", .title = "Poisson's equation", .n = 128};
  return example::run_program(argc, argv, setup, [](const example::Program& program) {
    const spin::Grid& grid = program.grid;
    const int l = std::min(64, grid.n() / 4);
    const auto sectoral = sample(grid, [l](double lambda, double theta) {
      return std::pow(std::sin(theta), l) * std::cos(l * lambda);
    });
    const auto f_l = sectoral * sample(grid, l * (l + 1) + (l + 1) * (l + 2) * z);
    const auto exact = sectoral * sample(grid, -1 - z);

    const std::string& file = program.settings.start;
    const auto solution = poisson(file.empty() ? f_l : program.start_field());

    program.say("Δu = ", file.empty() ? "f_" + std::to_string(l) : file, ", n = ", grid.n());
    example::save_solution(program, solution);
    if (file.empty()) program.say("Relative error: ", norm(solution - exact) / norm(exact));
    program.say("Pole error: ", pole_error(solution));
    return 0;
  });
}
