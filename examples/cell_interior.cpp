// Wave pinning in a cell whose inside is not well mixed. A protein diffuses through the ball, which
// is cut into shells, and binds to the membrane, where it recruits more. The total is conserved.
//
//   ./cell_interior --html --shells 30
#include <Eigen/Core>
#include <spin/app.hpp>

using namespace spin::symbols;
using spin::by_layer;

void model(spin::App& app) {
  constexpr spin::Unknown<0> m("membrane");
  constexpr spin::Unknown<1> c("inside");
  const int n = app.integer("shells", 12, "How many, from the centre outwards");
  const double slow = app.parameter("diffusivity", 0.002, "On the membrane");
  const double fast = app.parameter("inner_diffusivity", 0.5, "Inside the cell");
  if (n < 1 || n > 1000) throw std::invalid_argument("--shells takes from 1 to 1000");

  // Finite volumes in the radius, for each unit of solid angle.
  std::vector<double> volumes, surface;
  Eigen::MatrixXd exchange = Eigen::MatrixXd::Zero(n, n);
  for (int k = 0; k < n; ++k) {
    volumes.push_back((std::pow(k + 1, 3) - std::pow(k, 3))/(3*std::pow(n, 3)));
    surface.push_back(k + 1 == n ? 1 : 0);
    if (k > 0)
      exchange.block<2, 2>(k - 1, k - 1) += 1.0*k*k/n*Eigen::Matrix2d{{-1, 1}, {1, -1}};
  }

  const auto binding = layer(c, n - 1)*(0.067 + m*m/(1 + m*m)) - m;
  const spin::System pde{
      ddt(m) = slow*lap(m) + binding,
      by_layer(volumes)*ddt(c) =
          fast*(lap(c)/n + implicit(across(exchange, c))) - by_layer(surface)*binding};

  const std::tuple start{sample(app.grid(), 0.2 + 2*exp(30*(0.8*x + 0.6*z - 1))),
                         std::vector(volumes.size(), sample(app.grid(), 2.2))};
  const auto total = [&](const auto& state) {
    double sum = integral(std::get<0>(state));
    for (std::size_t k = 0; k < volumes.size(); ++k)
      sum += volumes[k]*integral(std::get<1>(state)[k]);
    return sum;
  };
  const double end = total(app.solve(pde, start));
  if (app.start_file().empty()) app.say("Relative change in the total: ", end/total(start) - 1);
}

int main(int argc, char** argv) {
  return spin::run_app(argc, argv, model,
                       {.name = "cell_interior",
                        .title = "A cell and its inside",
                        .n = 128,
                        .options = {.t_end = 100, .dt = 0.05},
                        .picture_times = {0, 20}});
}
