// The shallow-water equations on the Earth, with lengths in its radius and times in hours. By
// default, the unstable jet of Galewsky, Scott and Polvani (Tellus 56A, 2004). --case also gives
// tests 2, 5 and 6 of Williamson et al. (J. Comput. Phys. 102, 1992). The pictures show vorticity.
//
//   ./shallow_water --html
#include <spin/app.hpp>

using namespace spin::symbols;
using std::numbers::pi;

constexpr double metre = 1/6.37122e6, second = 1.0/3600;

struct Flow {
  spin::VectorField wind;
  spin::Field<double> surface, bottom, coriolis;
};

struct Planet {
  double omega, g;

  // The surface that keeps a wind free of divergence, with this mean height.
  Flow in_balance(const spin::VectorField& wind, double height,
                  const spin::Field<double>& f) const {
    return {wind, height - inv_lap(div(advect(wind, wind) + f*perp(wind)))/g, 0*f, f};
  }

  Flow galewsky(const spin::Grid& grid) const {
    const auto jet = sample_vector(grid, [](double, double theta) {
      const double gap = 3*pi/14, across = (theta - pi/7)*(pi/7 + gap - theta);
      return std::array{
          across > 0 ? 80*metre/second*std::exp(4/(gap*gap) - 1/across) : 0, 0.0};
    });
    Flow flow = in_balance(jet, 1e4*metre, sample(grid, 2*omega*z));
    flow.surface += sample(grid, [](double lambda, double theta) {
      return 120*metre*std::sin(theta) *
             std::exp(-9*lambda*lambda - 225*std::pow(theta - pi/4, 2));
    });
    return flow;
  }

  // The fluid turns as a whole about the planet's axis. `up` is the height along that.
  Flow rigid(const spin::Field<double>& up, double speed, double height_at_equator) const {
    const double drop = (omega*speed + speed*speed/2)/g;
    return in_balance(sample(up.grid(), -speed*perp(grad(up))), height_at_equator - drop/3,
                      2*omega*up);
  }

  Flow flow(const std::string& name, const spin::Grid& grid) const {
    if (name == "galewsky") return galewsky(grid);
    if (name == "williamson2")  // steady, and here tilted by 45 degrees
      return rigid(sample(grid, (z - x)/std::sqrt(2.0)), 2*pi/288, 2.94e4/9.80616*metre);
    if (name == "williamson5") {  // over a conical mountain
      Flow flow = rigid(sample(grid, z), 20*metre/second, 5960*metre);
      flow.bottom = sample(grid, [](double lambda, double theta) {
        return 2000*metre *
               std::max(1 - std::hypot(lambda + pi/2, theta - pi/3)/(pi/9), 0.0);
      });
      return flow;
    }
    // A Rossby-Haurwitz wave, 8 km deep at the poles.
    const auto stream = 7.848e-6/second*z*(real(pow<4>(x + std::complex(0.0, 1.0)*y)) - 1);
    Flow flow = in_balance(sample(grid, perp(grad(stream))), 0, sample(grid, 2*omega*z));
    flow.surface += 8000*metre - flow.surface(0, 0);
    return flow;
  }
};

void model(spin::App& app) {
  constexpr spin::VectorUnknown<0> U("wind");
  constexpr spin::Unknown<1> h("height");  // of the surface, above its mean H

  const std::string name =
      app.choice("case", {"galewsky", "williamson2", "williamson5", "williamson6"}, "The problem");
  const Planet planet{
      .omega = app.parameter("omega", 7.292e-5, "The rate of rotation, in 1/s")/second,
      .g = app.parameter("gravity", 9.80616, "In m/s²")*metre/(second*second)};
  const double viscosity =
      app.parameter("nu", name == "galewsky" ? 1e5 : 0,
                    "In m²/s: the viscosity that the hyperviscosity equals at degree 32");
  const double nu = viscosity*metre*metre/second/1024, g = planet.g;

  const auto [wind, surface, bottom, f] = planet.flow(name, app.grid());
  const double H = mean(surface);
  const spin::System pde{ddt(U) = -advect(U, U) - f*perp(U) - g*grad(h) - nu*lap(lap(U)),
                         ddt(h) = -H*div(U) - div((h - bottom)*U) - nu*lap(lap(h))};

  app.solve(pde, std::tuple{wind, surface - H});
}

int main(int argc, char** argv) {
  return spin::run_app(argc, argv, model,
                       {.name = "shallow_water",
                        .title = "Shallow water",
                        .n = 224,
                        .options = {.t_end = 144, .dt = 0.125},
                        .picture_times = {0, 96},
                        .part = spin::Part::curl,
                        .picture = {.theta = 0.5}});
}
