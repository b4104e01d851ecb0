#include "app/settings.hpp"

#include "io/page/limits.hpp"
#include "support/message.hpp"

namespace spin::detail::app {
namespace {

constexpr double default_frames = 50;

constexpr NumberRule positive{"a positive, finite number", [](double value) { return value > 0; }};
constexpr NumberRule not_negative{"a finite number from 0 up",
                                  [](double value) { return value >= 0; }};

Flag switch_flag(std::string name, std::string help, bool& value) {
  return {std::move(name),
          Flag::Takes::nothing,
          "",
          std::move(help),
          "",
          [&value](const std::string& typed) { value = read_switch(typed); }};
}

Flag path_flag(std::string name, const char* kind, std::string help, std::string& path) {
  return {std::move(name),
          Flag::Takes::path,
          kind,
          std::move(help),
          path,
          [&path](const std::string& typed) { path = read_path(typed); }};
}

Flag scheme_flag(Settings& settings, const std::string& note) {
  std::vector<std::string> names;
  for (int i = 0; i <= static_cast<int>(Scheme::epirk4); ++i)
    names.push_back(to_string(static_cast<Scheme>(i)));
  const auto read = [&settings, names](const std::string& typed) {
    const auto found = std::find(names.begin(), names.end(), read_choice(typed, names));
    settings.options.scheme = static_cast<Scheme>(found - names.begin());
    settings.has_stepping = true;
  };
  return {"scheme",
          Flag::Takes::value,
          "NAME",
          text("One of ", joined(names), note),
          to_string(settings.options.scheme),
          read};
}

void read_selection(const std::string& typed, LoadOptions& load) {
  load.select.clear();
  for (const std::string& choice : read_list(typed)) {
    const std::size_t equals = choice.rfind('=');
    if (equals == std::string::npos)
      throw BadValue{text("'", choice, "' has no index; write it as level=0")};
    load.select.emplace_back(choice.substr(0, equals),
                             read_number(choice.substr(equals + 1), {"a whole number", is_whole}));
  }
}

void add_run_flags(std::vector<Flag>& flags, Settings& s, const std::string& note) {
  flags.push_back(
      number_flag("n", "The size of the grid", static_cast<double>(s.n),
                  {"an even number from 8 up", [](double n) { return n >= 8 && is_whole(n / 2); }},
                  [&s](double n) { s.n = static_cast<long long>(n); }));
  flags.push_back(
      number_flag("dt", "The time step" + note, s.options.dt, positive, [&s](double dt) {
        s.options.dt = dt;
        s.has_stepping = true;
      }));
  flags.push_back(number_flag("t-end", "The time at which to stop" + note, s.options.t_end,
                              s.options.t_start < 0
                                  ? NumberRule{"a finite number", [](double) { return true; }}
                                  : not_negative,
                              [&s](double t) { s.options.t_end = t; }));
  flags.push_back(scheme_flag(s, note));
  flags.push_back(number_flag(
      "threads", "At most this many; 0 is OpenMP's default", s.options.threads,
      {"a whole number from 0 up", [](double count) { return count >= 0 && is_whole(count); }},
      [&s](double count) { s.options.threads = static_cast<int>(count); }));
}

void add_file_flags(std::vector<Flag>& flags, Settings& s) {
  flags.push_back(
      path_flag("out", "FOLDER", "The folder for the results, created if need be", s.out));
  flags.push_back(switch_flag("netcdf", "Write the solution as NetCDF", s.netcdf));
  flags.push_back(switch_flag("movie", "Write a GIF", s.movie));
  flags.push_back(switch_flag("html", "Write a page with a globe, which follows the run", s.html));
  static const std::string page_sizes = "a number from " + page::allowed_sizes();
  flags.push_back(number_flag("html-megabytes", "The limit on the size of that page",
                              s.html_megabytes, {page_sizes.c_str(), page::is_allowed_size},
                              [&s](double size) { s.html_megabytes = size; }));
  flags.push_back(number_flag("show-layer",
                              "The layer in the pictures, if there are layers; -1 is the last",
                              s.shown_layer, {"a whole number", is_whole},
                              [&s](double layer) { s.shown_layer = static_cast<int>(layer); }));
  flags.back().gives_way = true;
  flags.push_back(
      path_flag("start", "FILE", "Take the starting data from this NetCDF file", s.start));
  flags.push_back({"variable", Flag::Takes::list, "NAME,...",
                   "Its variables, in the order of the unknowns; two for a vector", "",
                   [&s](const std::string& typed) { s.variables = read_list(typed); }});
  flags.push_back({"select", Flag::Takes::list, "NAME=INDEX,...",
                   "An index along each further dimension", "",
                   [&s](const std::string& typed) { read_selection(typed, s.load); }});
  flags.push_back(switch_flag("fill-missing", "Continue its data over gaps", s.load.fill_missing));
  flags.push_back(
      switch_flag("smooth", "Blur rough data, so that it does not overshoot", s.load.smooth));
}

void add_time_flags(std::vector<Flag>& flags, Settings& s) {
  flags.push_back(number_flag("tolerance",
                              "Adapt the step to this relative error; --dt is then a first guess",
                              s.options.tolerance, positive, [&s](double tolerance) {
                                s.options.tolerance = tolerance;
                                s.has_tolerance = true;
                              }));
  flags.push_back(number_flag(
      "frame-interval", "The model time between the frames of --netcdf, --movie and --html",
      s.frame_interval, positive, [&s](double interval) { s.frame_interval = interval; }));
  flags.push_back(path_flag("checkpoint", "FILE", "Keep a checkpoint in this file", s.checkpoint));
  flags.push_back(number_flag("checkpoint-interval",
                              "The wall-clock seconds between checkpoints; 0 is every step",
                              s.checkpoint_interval, not_negative, [&s](double seconds) {
                                s.checkpoint_interval = seconds;
                                s.keeps_checkpoint = true;
                              }));
  flags.push_back(switch_flag("resume", "Continue from the checkpoint, if there is one", s.resume));
}

}  // namespace

Settings::Settings(const AppDefaults& defaults)
    : n(defaults.n),
      options(defaults.options),
      out("out/" + defaults.name),
      shown_layer(defaults.layer),
      frame_interval(options.t_end > options.t_start
                         ? (options.t_end - options.t_start) / default_frames
                         : 1) {}

// A default that could not be typed means that there is none.
Flag number_flag(std::string name, std::string help, double usual, NumberRule rule,
                 std::function<void(double)> take) {
  return {
      std::move(name),
      Flag::Takes::value,
      "NUMBER",
      std::move(help),
      rule.is_good(usual) ? rounded(usual, 12) : "",
      [rule, take = std::move(take)](const std::string& typed) { take(read_number(typed, rule)); }};
}

std::vector<Flag> common_flags(Settings& settings, bool has_time) {
  std::vector<Flag> flags;
  add_run_flags(flags, settings, has_time ? "" : " (no effect here)");
  add_file_flags(flags, settings);
  if (has_time) add_time_flags(flags, settings);
  return flags;
}

void reconcile(Settings& settings, const std::string& name) {
  const LoadOptions& load = settings.load;
  if (settings.start.empty() &&
      (!settings.variables.empty() || !load.select.empty() || load.fill_missing || load.smooth))
    throw std::invalid_argument(
        "--variable, --select, --fill-missing and --smooth describe a file; give it with --start");
  if (settings.has_stepping && !settings.has_tolerance && settings.options.dt > 0)
    settings.options.tolerance = 0;
  settings.keeps_checkpoint |= settings.resume || !settings.checkpoint.empty();
  if (settings.checkpoint.empty())
    settings.checkpoint =
        text(settings.out, settings.out.ends_with('/') ? "" : "/", name, ".checkpoint");
}

}  // namespace spin::detail::app
