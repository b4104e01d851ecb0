#include "support/output.hpp"

#include <filesystem>
#include <spin/spin.hpp>

namespace example {
namespace {

constexpr int movie_width = 480;

std::string time_text(double t) {
  std::ostringstream text;
  text.precision(12);
  text << t;
  return text.str();
}

spin::PictureOptions titled(const Program& program, const std::string& ending = "") {
  spin::PictureOptions options = program.setup.picture;
  const std::string& chosen = program.settings.chosen_case;
  options.title = program.setup.title + (chosen.empty() ? "" : ": " + chosen) + ending;
  return options;
}

}  // namespace

std::vector<double> picture_times(const Setup& setup, double t_end) {
  std::vector<double> times = setup.picture_times;
  times.push_back(setup.t_end);
  while (times.back() < t_end) times.push_back(2 * times.back());
  std::erase_if(times, [&](double t) { return t >= t_end * (1 - 1e-11); });
  times.push_back(t_end);
  return times;
}

Scene scene_of(const Setup&, const spin::Field<double>& f) { return {f}; }

Scene scene_of(const Setup& setup, const spin::Field<std::complex<double>>& f) {
  return {setup.shown_part == Part::real ? real(f) : abs(f)};
}

Scene scene_of(const Setup& setup, const spin::VectorField& f) {
  return {setup.shown_part == Part::curl ? curl(f) : abs(f), f};
}

Pictures::Pictures(const Program& program, bool resumed) : program_(program) {
  if (!program.settings.movie) return;
  program.world.on_first([&] {
    movie_path_ = program.file(".gif");
    for (int part = 2; resumed && std::filesystem::exists(movie_path_); ++part)
      movie_path_ = program.file("_part" + std::to_string(part) + ".gif");
    spin::GifOptions options{.picture = titled(program)};
    options.picture.width = movie_width;
    movie_.emplace(movie_path_, options);
  });
}

void Pictures::draw(double t, const Scene& scene) {
  const std::string path = program_.file("_t" + time_text(t) + ".png");
  const auto whole = program_.world.drawable(scene.field);
  const spin::PictureOptions options = titled(program_, ", t = " + time_text(t));
  program_.world.on_first([&] {
    scene.vectors ? save_png(path, whole, *scene.vectors, options) : save_png(path, whole, options);
  });
  stills_.push_back(path);
}

void Pictures::add_to_movie(double t, const Scene& scene) {
  const auto whole = program_.world.drawable(scene.field);
  program_.world.on_each([&] {
    if (movie_) scene.vectors ? (*movie_)(t, whole, *scene.vectors) : (*movie_)(t, whole);
  });
  movie_has_frames_ = true;
}

void Pictures::list() const {
  for (const std::string& path : stills_) program_.say("Picture: ", path);
  if (movie_has_frames_) program_.say("Movie: ", movie_path_);
}

void save_solution(const Program& program, const spin::Field<double>& solution) {
  spin::save_png(program.file(".png"), solution, titled(program));
  program.say("Picture: ", program.file(".png"));
  if (program.settings.movie) {
    Pictures pictures(program, false);
    pictures.add_to_movie(0, {solution});
    pictures.list();
  }
  if (program.settings.netcdf) {
    spin::save_netcdf(program.file(".nc"), solution);
    program.say("NetCDF: ", program.file(".nc"));
  }
}

}  // namespace example
