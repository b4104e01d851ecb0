// A tracer that is carried by the winds of a NetCDF file, which are read a frame at a time. Time is
// in the file's unit, from its first frame. With no file, the program writes one whose flow draws
// two clouds out and then reverses, so that they come back and the error is known.
//
//   ./tracer --html
//   ./tracer --winds era5.nc --east u10 --north v10 --time-unit 3600 --t-end 240 --dt 0.5
#include <spin/app.hpp>

using namespace spin::symbols;

constexpr double radius = 6.371e6, duration = 12;  // in m, and in days

void write_winds(const std::string& path) {
  const spin::VectorField flow = sample(spin::Grid(32), 20*perp(grad(y*y + x/2)));
  const spin::NetcdfWriter writer(path);
  for (int k = 0; k <= 24; ++k)
    writer(k*duration/24, std::cos(k*std::numbers::pi/24)*flow);
}

void model(spin::App& app) {
  const std::string given = app.path("winds", "A file of winds in m/s, on one level");
  const std::string east = app.word("east", "u_east", "Its eastward wind");
  const std::string north = app.word("north", "u_north", "Its northward wind");
  const double unit = app.parameter("time_unit", 86400, "The unit of its times, in seconds");
  const double diffusivity = app.parameter("diffusivity", 0, "In m²/s")*unit/(radius*radius);
  const std::string file = given.empty() ? app.file("_winds.nc") : given;
  if (given.empty()) write_winds(file);

  std::vector<double> times = spin::load_netcdf_series(file, "time");
  for (std::size_t k = times.size(); k-- > 0;) times[k] -= times[0];
  const auto wind = spin::in_time(times, [&](std::size_t k) {
    return unit/radius *
           load_netcdf_vector(file, east, north, app.grid(), {.select = {{"time", k}}});
  });

  const auto clouds =
      sample(app.grid(), exp(8*(0.87*x + 0.5*y - 1)) + exp(8*(0.87*x - 0.5*y - 1)));
  const auto end = app.solve(u_t = -advect(wind, u) + diffusivity*lap(u), clouds);

  if (given.empty() && app.start_file().empty() && diffusivity == 0 &&
      app.options().t_end == duration)
    app.say("Relative error: ", norm(end - clouds)/norm(clouds),
            "\nPole error: ", pole_error(end));
}

int main(int argc, char** argv) {
  return spin::run_app(argc, argv, model,
                       {.name = "tracer",
                        .title = "Tracer",
                        .n = 160,
                        .options = {.t_end = duration, .dt = 0.025},
                        .picture_times = {0, 6},
                        .picture = {.theta = 1.4}});
}
