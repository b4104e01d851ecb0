#include "app/output.hpp"

#include <algorithm>
#include <filesystem>

#include "field/values.hpp"
#include "io/picture/view.hpp"
#include "io/writers.hpp"

namespace spin::detail::app {
namespace {

constexpr int movie_width = 480, largest_gathered = 1024;

PictureOptions titled(const Program& program, const std::string& ending = "") {
  PictureOptions options = program.defaults.picture;
  options.title = (options.title.empty() ? program.defaults.title : options.title) + ending;
  for (const Parameter& parameter : program.settings.options.parameters)
    options.comment += (options.comment.empty() ? "" : "\n") + to_string(parameter);
  return options;
}

std::string layer_caption(Shown shown) { return shown.layer ? text(", layer ", *shown.layer) : ""; }

// What a picture shows, whole on every rank.
struct Scene {
  Field<double> field;
  std::optional<VectorField> vectors{};
};

std::optional<Scene> scene_of(const AnyState& state, Shown shown, Part part) {
  const size_t unknown = shown.unknown;
  if (state.kinds[unknown] == StateKind::global) return {};
  const SharedValues* first = state.first_of(unknown, shown.layer.value_or(0));
  const Grid& own = (*first)->grid;
  const Grid whole = ranks_of(own).size() == 1 ? own : Grid(std::min(own.n(), largest_gathered));
  if (state.kinds[unknown] == StateKind::vector) {
    const VectorField vectors = resample(Shape<VectorField>::take(first), whole);
    return Scene{part == Part::curl ? curl(vectors) : abs(vectors), vectors};
  }
  const auto scene = [&](const auto& f) {
    return Scene{resample(part == Part::modulus ? abs(f) : real(f), whole)};
  };
  return (*first)->parts == 1 ? scene(Field<double>(*first))
                              : scene(Field<std::complex<double>>(*first));
}

}  // namespace

Shown shown_of(const Program& program, std::span<const StateKind> kinds, const LayerCounts& layers,
               std::span<const std::string> names) {
  const AppDefaults& defaults = program.defaults;
  static_cast<void>(picture::Page(defaults.picture));
  require_unknown("program", defaults.unknown, kinds.size());
  const size_t unknown = drawn_unknown(kinds, static_cast<size_t>(defaults.unknown));
  if (defaults.part == Part::curl && kinds[unknown] != StateKind::vector)
    fail("unknown ", unknown,
         " is no vector, and has no curl to show; change the program's part or unknown");
  const int wanted = program.settings.shown_layer;
  const size_t layer = chosen_layer(
      text(wanted == defaults.layer ? "the program's layer = " : "--show-layer ", wanted), wanted,
      names[unknown], layers[unknown]);
  return {unknown, layers[unknown] ? std::optional(layer) : std::nullopt};
}

std::vector<double> picture_times(const AppDefaults& defaults, double t_end) {
  const double t_start = defaults.options.t_start;
  std::vector<double> times = defaults.picture_times;
  times.push_back(defaults.options.t_end);
  std::sort(times.begin(), times.end());
  while (times.back() > t_start && times.back() < t_end)
    times.push_back(2 * times.back() - t_start);
  std::erase_if(times, [&](double t) { return t >= t_end - 1e-11 * std::abs(t_end); });
  times.push_back(t_end);
  return times;
}

Output::Output(const Program& program, Shown shown, const std::string& ending, bool resumed)
    : program_(program), shown_(shown), ending_(ending) {
  const Settings& settings = program.settings;
  const AppDefaults& defaults = program.defaults;
  program.ranks().agree([&] {
    if (settings.netcdf)
      netcdf_.emplace(program.file(ending + ".nc"), NetcdfOptions{.append = resumed});
    if (settings.html)
      page_.emplace(program.file(ending + ".html"),
                    HtmlOptions{.picture = titled(program),
                                .unknown = defaults.unknown,
                                .part = defaults.part,
                                .append = resumed,
                                .megabytes = settings.html_megabytes,
                                .layer = settings.shown_layer});
  });
  if (!settings.movie) return;
  movie_path_ = program.file(ending + ".gif");
  program.ranks().on_first([&] {
    for (int part = 2; resumed && std::filesystem::exists(movie_path_); ++part)
      movie_path_ = program.file(text(ending, "_part", part, ".gif"));
    GifOptions options{.picture = titled(program, layer_caption(shown))};
    options.picture.width = movie_width;
    movie_.emplace(movie_path_, options);
  });
}

void Output::begin(const RunInfo& run) const {
  if (netcdf_) netcdf_->begin(run);
  if (page_) page_->begin(run);
}

void Output::draw(std::optional<double> t, const AnyState& state) {
  const std::optional<Scene> scene = scene_of(state, shown_, program_.defaults.part);
  const std::string time = t ? rounded(*t, 12) : "",
                    path = program_.file(text(ending_, t ? "_t" : "", time, ".png"));
  if (!scene || (!stills_.empty() && stills_.back() == path)) return;
  const PictureOptions options =
      titled(program_, layer_caption(shown_) + (t ? ", t = " + time : ""));
  program_.ranks().on_first([&] {
    scene->vectors ? save_png(path, scene->field, *scene->vectors, options)
                   : save_png(path, scene->field, options);
  });
  stills_.push_back(path);
}

void Output::add_frame(double t, const AnyState& state) {
  if (netcdf_) (*netcdf_)(t, state);
  if (page_) (*page_)(t, state);
  const std::optional<Scene> scene =
      movie_path_.empty() ? std::nullopt : scene_of(state, shown_, program_.defaults.part);
  if (!scene) return;
  program_.ranks().agree([&] {
    if (movie_)
      scene->vectors ? (*movie_)(t, scene->field, *scene->vectors) : (*movie_)(t, scene->field);
  });
  movie_has_frames_ = true;
}

void Output::show_page() const {
  if (page_)
    program_.say("Page: " + std::filesystem::absolute(program_.file(ending_ + ".html")).string());
}

void Output::list() const {
  for (const std::string& path : stills_) program_.say("Picture: " + path);
  if (movie_has_frames_) program_.say("Movie: " + movie_path_);
  if (netcdf_) program_.say("NetCDF: " + program_.file(ending_ + ".nc"));
  show_page();
}

}  // namespace spin::detail::app
