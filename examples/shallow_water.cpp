// The shallow-water equations on the Earth, with lengths in its radius and times in hours. By
// default, the unstable jet of Galewsky, Scott and Polvani (Tellus 56A, 2004). --case also gives
// tests 2, 5 and 6 of Williamson et al. (J. Comput. Phys. 102, 1992). The pictures show vorticity.
//
// It takes about five seconds on one thread:  ./shallow_water
#include "support/example.hpp"

using namespace spin::symbols;
using std::numbers::pi;

constexpr double metre = 1 / 6.37122e6, second = 1.0 / 3600;
constexpr double omega = 7.292e-5 / second, g = 9.80616 * metre / (second * second);

struct Planet {
  spin::VectorField wind;
  spin::Field<double> surface, bottom, coriolis;
  double viscosity = 0;
};

// The surface that keeps a wind free of divergence, with this mean height.
Planet in_balance(const spin::VectorField& wind, double height, const spin::Field<double>& f) {
  return {wind, height - inv_lap(div(advect(wind, wind) + f * perp(wind))) / g, 0 * f, f};
}

Planet galewsky(const spin::Grid& grid) {
  const auto jet = sample_vector(grid, [](double, double theta) {
    const double gap = 3 * pi / 14, across = (theta - pi / 7) * (pi / 7 + gap - theta);
    return std::array{across > 0 ? 80 * metre / second * std::exp(4 / (gap * gap) - 1 / across) : 0,
                      0.0};
  });
  Planet planet = in_balance(jet, 1e4 * metre, sample(grid, 2 * omega * z));
  planet.surface += sample(grid, [](double lambda, double theta) {
    return 120 * metre * std::sin(theta) *
           std::exp(-9 * lambda * lambda - 225 * std::pow(theta - pi / 4, 2));
  });
  planet.viscosity = 1e5 * metre * metre / second / 1024;
  return planet;
}

// The fluid turns as a whole about the planet's axis. `up` is the height along that.
Planet rigid_flow(const spin::Field<double>& up, double speed, double height_at_equator) {
  const double drop = (omega * speed + speed * speed / 2) / g;
  return in_balance(sample(up.grid(), -speed * perp(grad(up))), height_at_equator - drop / 3,
                    2 * omega * up);
}

Planet planet_of(const std::string& name, const spin::Grid& grid) {
  if (name == "galewsky") return galewsky(grid);
  if (name == "williamson2")  // steady, and here tilted by 45 degrees
    return rigid_flow(sample(grid, (z - x) / std::sqrt(2.0)), 2 * pi / 288,
                      2.94e4 / 9.80616 * metre);
  if (name == "williamson5") {  // over a conical mountain
    Planet planet = rigid_flow(sample(grid, z), 20 * metre / second, 5960 * metre);
    planet.bottom = sample(grid, [](double lambda, double theta) {
      return 2000 * metre *
             std::max(1 - std::hypot(lambda + pi / 2, theta - pi / 3) / (pi / 9), 0.0);
    });
    return planet;
  }
  // A Rossby-Haurwitz wave, 8 km deep at the poles.
  const auto stream = 7.848e-6 / second * z * (real(pow<4>(x + std::complex(0.0, 1.0) * y)) - 1);
  Planet planet = in_balance(sample(grid, perp(grad(stream))), 0, sample(grid, 2 * omega * z));
  planet.surface += 8000 * metre - planet.surface(0, 0);
  return planet;
}

int main(int argc, char** argv) {
  constexpr std::array cases{"galewsky", "williamson2", "williamson5", "williamson6"};
  const example::Setup setup{.name = "shallow_water",
                             .title = "Shallow water",
                             .n = 224,
                             .dt = 0.125,
                             .t_end = 144,
                             .picture_times = {0, 96},
                             .shown_part = example::Part::curl,
                             .picture = {.theta = 0.5},
                             .unknowns = {"wind", "height"},
                             .cases = cases};
  return example::run_program(argc, argv, setup, [](const example::Program& program) {
    constexpr spin::VectorUnknown<0> U("wind");
    constexpr spin::Unknown<1> h("height");  // of the surface, above its mean H

    const auto [wind, surface, bottom, f, nu] =
        planet_of(program.settings.chosen_case, program.grid);
    const double H = mean(surface);
    const spin::System pde{ddt(U) = -advect(U, U) - f * perp(U) - g * grad(h) - nu * lap(lap(U)),
                           ddt(h) = -H * div(U) - div((h - bottom) * U) - nu * lap(lap(h))};

    std::tuple start{wind, surface - H};
    return example::evolve(program, pde, [&](const spin::Grid&) { return start; });
  });
}
