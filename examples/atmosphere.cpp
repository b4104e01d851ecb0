// A dry atmosphere: the primitive equations in equal layers of σ, the pressure over that at the
// ground. Lengths are in the Earth's radius, and times in days. By default, the baroclinic wave of
// Jablonowski and Williamson (Q. J. R. Meteorol. Soc. 132, 2006). --case also gives its steady jet,
// and the climate of Held and Suarez (Bull. Am. Meteorol. Soc. 75, 1994).
//
// As in any such model, the fronts sharpen until the hyperviscosity meets them at the grid's scale.
// The monitors would warn of that, so they are off.
//
//   ./atmosphere --html
//   ./atmosphere --case held_suarez --layers 20 --n 64 --t-end 300 --netcdf
#include <Eigen/Core>
#include <spin/app.hpp>

using namespace spin::symbols;
using Eigen::MatrixXd;
using spin::by_layer;
using spin::latitude;
using std::numbers::pi;

constexpr double metre = 1/6.371229e6, second = 1.0/86400, speed = metre/second;
constexpr double rotation = 7.29212e-5/second, R = 287*speed*speed, kappa = 2.0/7;
constexpr double T0 = 300;  // in K. Gravity waves are implicit about this temperature.

// The differences and integrals in σ, with layer 0 at the top.
struct Column {
  explicit Column(int n) {
    for (int k = 0; k < n; ++k) sigma.push_back((k + 0.5)/n);
    hydrostatic = sinking = difference = average = MatrixXd::Zero(n, n);
    for (int k = 0; k < n; ++k) {
      const double half = k + 1 < n ? std::log((k + 1.5)/(k + 0.5))/2 : -std::log(sigma.back());
      hydrostatic.block(0, k, k + 1, k + 1 < n ? 2 : 1).array() += half;
      sinking.row(k).setConstant((k + 1.0)/n/n).head(k + 1).array() -= 1.0/n;
      if (k + 1 == n) break;
      difference(k, k + 1) = -(difference(k, k) = -n);
      average(k, k) = average(k + 1, k) = 0.5;
    }
  }

  std::vector<double> sigma;
  MatrixXd hydrostatic, sinking, difference, average;
};

// A jet in each hemisphere, in balance with its temperature and the height of the ground.
struct Jet {
  Jet(const spin::Grid& grid, const std::vector<double>& levels, double bump) {
    const double u0 = 35*speed;
    const auto c = sample(grid, cos(latitude)), s = sample(grid, z);
    const auto of_flow = 10.0/63 - 2*pow(s, 6)*(c*c + 1.0/3);
    const auto of_spin = rotation*(1.6*pow(c, 3)*(s*s + 2.0/3) - pi/4);
    const auto ripple = sample(grid, [&](double lambda, double theta) {
      const double near = std::cos(5*pi/18)*std::cos(theta) +
                          std::sin(5*pi/18)*std::sin(theta)*std::cos(lambda - pi/9);
      return bump*std::exp(-std::pow(10*std::acos(std::min(near, 1.0)), 2));
    });
    const auto angle = [](double sigma) { return (sigma - 0.252)*pi/2; };
    const auto peak = [&](double sigma) { return u0*std::pow(std::cos(angle(sigma)), 1.5); };
    for (const double sigma : levels) {
      const double standard = 288*std::pow(sigma, 287*0.005/9.80616) +
                              4.8e5*std::pow(std::max(0.2 - sigma, 0.0), 5);
      const double shear = 0.75*pi*sigma*peak(sigma)*std::tan(angle(sigma));
      wind.push_back(east_north(4*peak(sigma)*s*s*c*c + ripple, 0));
      temperature.push_back(standard - T0 + shear/R*(2*peak(sigma)*of_flow + of_spin));
    }
    ground = peak(1)*(peak(1)*of_flow + of_spin);
  }

  std::vector<spin::VectorField> wind;
  std::vector<spin::Field<double>> temperature;
  spin::Field<double> ground;  // its geopotential
};

void model(spin::App& app) {
  constexpr spin::VectorUnknown<0> U("wind");
  constexpr spin::Unknown<1> T("temperature");   // above T0
  constexpr spin::Unknown<2> q("log_pressure");  // at the ground, over 1000 hPa

  const std::string name =
      app.choice("case", {"baroclinic_wave", "steady_jet", "held_suarez"}, "The problem");
  const bool is_climate = name == "held_suarez";
  const int layers = app.integer("layers", 8, "How many");
  const double nu = app.parameter("nu", is_climate ? 1e17 : 1e16, "The hyperviscosity, in m⁴/s") *
                    std::pow(metre, 4)/second;
  if (layers < 1 || layers > 1000) throw std::invalid_argument("--layers takes from 1 to 1000");
  const Column column(layers);
  const Jet jet(app.grid(), column.sigma, name == "steady_jet" ? 0 : speed);
  const double forced = is_climate ? 1 : 0;

  // Held and Suarez's drag near the ground, and their relaxation to a radiative equilibrium.
  const auto sigma = by_layer(column.sigma);
  const auto drag = max((sigma - 0.7)/0.3, 0);
  const auto log_p = log(sigma) + q;
  const auto radiative =
      max((315 - 60*z*z - 10*log_p*(1 - z*z))*exp(kappa*log_p), 200);
  const auto heating = (0.025 + 0.225*drag*pow<2>(1 - z*z))*(radiative - T0 - T);

  const auto G = div(U) + advect(U, q);  // the divergence of each layer's mass
  const auto vertical = [&](const auto& X) {
    return across(column.average, across(column.sinking, G)*across(column.difference, X));
  };
  const auto omega = advect(U, q) - across(column.hydrostatic.transpose(), G);  // over the pressure
  const auto geopotential = (1 - forced)*jet.ground + R*across(column.hydrostatic, T);
  const spin::System pde{ddt(U) = -advect(U, U) - vertical(U) - 2*rotation*z*perp(U) -
                                  grad(geopotential + R*T0*q) - R*T*grad(q) -
                                  forced*drag*U - nu*lap(lap(U)),
                         ddt(T) = -advect(U, T) - vertical(T) + kappa*T0*omega +
                                  kappa*T*omega + forced*heating - nu*lap(lap(T)),
                         ddt(q) = -across(MatrixXd::Constant(1, layers, 1.0/layers), G)};

  const auto [wind, temperature, log_pressure] =
      app.solve(pde, std::tuple{jet.wind, jet.temperature, spin::Field<double>(app.grid())});
  app.say("Lowest pressure at the ground: ", 1000*std::exp(minimum(log_pressure).value), " hPa");
}

int main(int argc, char** argv) {
  return spin::run_app(argc, argv, model,
                       {.name = "atmosphere",
                        .title = "Atmosphere",
                        .n = 128,
                        .options = {.t_end = 9, .dt = 1.0/48, .monitors = false},
                        .picture_times = {0, 7},
                        .unknown = 1,
                        .picture = {.lambda = 3.1, .theta = 0.6},
                        .layer = -1});
}
