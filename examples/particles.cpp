// Particles in a steady flow, moved by Runge-Kutta steps on `evaluate`. The same flow stirs a dye,
// which the pictures show. Each particle must keep its value of the dye, so the error is known.
//
//   ./particles --html
#include <Eigen/Geometry>
#include <spin/app.hpp>

using namespace spin::symbols;
using Points = Eigen::Matrix3Xd;  // x, y and z in each column: angles are singular at the poles

auto values_at(const auto& field, const Points& r) {
  std::vector<double> lambdas, thetas;
  for (const auto& p : r.colwise()) {
    lambdas.push_back(std::atan2(p.y(), p.x()));
    thetas.push_back(std::atan2(std::hypot(p.x(), p.y()), p.z()));
  }
  return evaluate(field, lambdas, thetas);
}

Points velocity(const spin::VectorField& wind, Points r) {
  for (int i = 0; const auto& [eastward, northward] : values_at(wind, r)) {
    const Eigen::Vector3d up = r.col(i).normalized(),
                          east = Eigen::Vector3d::UnitZ().cross(up).normalized();
    r.col(i++) = eastward*east + northward*up.cross(east);
  }
  return r;
}

void model(spin::App& app) {
  const double shear = app.parameter("shear", 0.4, "How unevenly the flow turns about the x axis");
  const auto wind = sample(spin::Grid(16), perp(grad(x + shear*x*x + 0.15*y*z)));
  const auto start = sample(app.grid(), z);
  const auto dye = app.solve(u_t = -advect(resample(wind, app.grid()), u), start);
  if (!app.start_file().empty()) return;

  Points r = Points::Random(3, 200);
  r.colwise().normalize();
  const auto before = values_at(start, r);
  const int steps = static_cast<int>(std::ceil(app.options().t_end/0.02));
  for (int step = 0; step < steps; ++step) {
    const double h = app.options().t_end/steps;
    const Points a = velocity(wind, r), b = velocity(wind, r + h/2*a),
                 c = velocity(wind, r + h/2*b), d = velocity(wind, r + h*c);
    r += h/6*(a + 2*b + 2*c + d);
  }
  double error = 0;
  for (std::size_t i = 0; const double after : values_at(dye, r))
    error = std::max(error, std::abs(after - before[i++]));
  app.say("Relative error: ", error/max_abs(start), "\nPole error: ", pole_error(dye));
}

int main(int argc, char** argv) {
  return spin::run_app(argc, argv, model,
                       {.name = "particles",
                        .title = "Particles",
                        .n = 192,
                        .options = {.t_end = 12, .dt = 0.02},
                        .picture_times = {0, 4}});
}
