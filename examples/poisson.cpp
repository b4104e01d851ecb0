// Poisson's equation Δu = f, for the right-hand side f_l of Montanelli and Nakatsukasa's paper,
// whose solution is known. With --start, f comes from a NetCDF file.
//
//   ./poisson --html
#include <algorithm>
#include <spin/app.hpp>

using namespace spin::symbols;

void model(spin::App& app) {
  const int degree = app.integer("degree", 0, "The paper's l; 0 is 64, or n/4 if that is less");
  if (degree < 0) throw std::invalid_argument("--degree is negative; give one from 0 up");
  const spin::Grid& grid = app.grid();
  const double l = degree > 0 ? degree : std::min(64, grid.n()/4);
  const auto sectoral = sample(grid, [l](double lambda, double theta) {
    return std::pow(std::sin(theta), l)*std::cos(l*lambda);
  });
  const auto f_l = sectoral*sample(grid, l*(l + 1) + (l + 1)*(l + 2)*z);
  const auto exact = sectoral*sample(grid, -1 - z);

  const std::string& file = app.start_file();
  const auto solution = poisson(file.empty() ? f_l : app.start_field());

  file.empty() ? app.say("Δu = f_", l, ", n = ", grid.n())
               : app.say("Δu = ", file, ", n = ", grid.n());
  app.save(solution);
  if (file.empty()) app.say("Relative error: ", norm(solution - exact)/norm(exact));
  app.say("Pole error: ", pole_error(solution));
}

int main(int argc, char** argv) {
  return spin::run_app(argc, argv, model,
                       {.name = "poisson", .title = "Poisson's equation", .n = 128});
}
