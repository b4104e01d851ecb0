// An inverse problem. Two dyes spread with an unknown diffusivity, 0.1 exp(p), and are observed
// twice. The adjoint gives the gradient of the misfit in the field p, and LBFGS++ follows it.
// The observations are made with a known p, so the error is known.
//
//   ./diffusivity --html
#include <LBFGS.h>

#include <spin/app.hpp>

using namespace spin::symbols;
using Dyes = std::vector<spin::Field<double>>;

void model(spin::App& app) {
  const int degree = app.integer("degree", 4, "The highest degree of the harmonics in p");
  if (degree < 0 || degree > 12) throw std::invalid_argument("--degree takes from 0 to 12");
  const spin::Grid& grid = app.grid();
  const auto pde = [](const auto& p) { return u_t = div(0.1*exp(p)*grad(u)); };
  const Dyes start{sample(grid, x), sample(grid, z)};
  const std::vector times{app.options().t_end/2, app.options().t_end};

  const auto truth = app.start_file().empty()
                         ? sample(grid, 0.5*z + x*y - 2*x*z*(y*y - z*z))
                         : app.start_field();
  const spin::Trajectory observed(pde(truth), start, app.options());

  std::vector<spin::Field<double>> basis;
  for (int l = 0; l <= degree; ++l) {
    for (int m = -l; m <= l; ++m) basis.push_back(spherical_harmonic(grid, l, m));
  }
  const auto field_of = [&](const Eigen::VectorXd& weights) {
    spin::Field<double> sum(grid);
    for (Eigen::Index k = 0; const auto& harmonic : basis) sum = sum + weights[k++]*harmonic;
    return sum;
  };

  // Half the squared misfit. Its gradient in each state is the misfit itself.
  auto cost = [&](const Eigen::VectorXd& weights, Eigen::VectorXd& slopes) {
    const spin::Input p("p", field_of(weights));
    const spin::Trajectory run(pde(p), start, app.options());
    std::vector<Dyes> misfits;
    double sum = 0;
    for (const double time : times) {
      misfits.push_back(linear_combination(1, run.state(time), -1, observed.state(time)));
      sum += inner(misfits.back(), misfits.back())/2;
    }
    const auto gradient = run.adjoint(times, misfits).of(p);
    for (Eigen::Index k = 0; const auto& harmonic : basis) slopes[k++] = inner(gradient, harmonic);
    return sum;
  };

  LBFGSpp::LBFGSParam<double> settings;
  settings.epsilon = 1e-6;
  settings.max_iterations = 100;
  Eigen::VectorXd weights = Eigen::VectorXd::Zero(std::ssize(basis));
  double least = 0;
  const int iterations = LBFGSpp::LBFGSSolver<double>(settings).minimize(cost, weights, least);

  const auto found = field_of(weights);
  app.say("Cost after ", iterations, " iterations: ", least,
          "\nLargest error in p: ", max_abs(found - truth));
  app.save(found);
}

int main(int argc, char** argv) {
  return spin::run_app(argc, argv, model,
                       {.name = "diffusivity",
                        .title = "Recovered diffusivity",
                        .n = 64,
                        .options = {.t_end = 1, .tolerance = 1e-6}});
}
