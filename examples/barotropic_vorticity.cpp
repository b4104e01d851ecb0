// The barotropic vorticity equation: inviscid flow on a rotating planet, with time in days. The
// Rossby-Haurwitz wave of wavenumber 4 drifts east without changing shape, so the error is known.
//
//   ./barotropic_vorticity --html
#include <spin/app.hpp>

using namespace spin::symbols;

void model(spin::App& app) {
  const double rotation =
      app.parameter("omega", 2*std::numbers::pi, "The planet's rate of rotation");
  const auto pde = (u_t = -jacobian(inv_lap(u), u + 2*rotation*z));

  const auto wave = [&](double time) {
    const double flow = 0.68, amplitude = 0.68, speed = (28*flow - 2*rotation)/30;
    return sample(app.grid(), [=](double lambda, double theta) {
      const double ripple = std::pow(std::sin(theta), 4)*std::cos(4*(lambda - speed*time));
      return (2*flow - 30*amplitude*ripple)*std::cos(theta);
    });
  };
  const auto end = app.solve(pde, [&](const spin::Grid&) { return wave(0); });

  if (!app.start_file().empty()) return;
  const auto exact = wave(app.options().t_end);
  app.say("Relative error: ", norm(end - exact)/norm(exact), "\nPole error: ", pole_error(end));
}

int main(int argc, char** argv) {
  return spin::run_app(argc, argv, model,
                       {.name = "barotropic_vorticity",
                        .title = "Barotropic vorticity",
                        .n = 64,
                        .options = {.t_end = 5, .dt = 0.005},
                        .picture_times = {0, 1, 2}});
}
