// The flags. CLI11 compiles slowly, so no other file includes it.
#include <CLI/CLI.hpp>
#include <filesystem>
#include <sstream>
#include <stdexcept>

#include "support/setup.hpp"

namespace example {
namespace {

using spin::Scheme;

constexpr double default_frames = 50;

spin::Scheme scheme_named(const std::string& name) {
  std::string names;
  for (const Scheme scheme :
       {Scheme::automatic, Scheme::imex_bdf4, Scheme::lirk4, Scheme::etdrk4_cf, Scheme::etdrk4_eig,
        Scheme::ark4, Scheme::rosenbrock4, Scheme::epirk2, Scheme::epirk4}) {
    if (to_string(scheme) == name) return scheme;
    names += (names.empty() ? "" : ", ") + to_string(scheme);
  }
  throw std::invalid_argument("--scheme: '" + name + "' is not a scheme; give one of " + names);
}

// Accepts the texts that are wholly a finite Number for which `is_good` holds.
template <class Number>
CLI::Validator number(const std::string& wanted, bool (*is_good)(Number)) {
  const auto check = [=](const std::string& text) {
    std::istringstream stream(text);
    Number value{};
    const bool good = stream >> value && stream.eof() && is_good(value);
    return good ? std::string() : "'" + text + "' is not " + wanted;
  };
  return {check, ""};
}

CLI::Validator positive() {
  return number<double>("a positive, finite number", [](double value) { return value > 0; });
}

CLI::Validator not_negative() {
  return number<double>("a finite number from 0 up", [](double value) { return value >= 0; });
}

CLI::Validator path() {
  return {[](const std::string& text) { return text.empty() ? "the path is empty" : ""; }, ""};
}

void add_common_flags(CLI::App& app, Settings& settings, std::string& scheme, const Setup& setup) {
  const bool steps = setup.depends_on_time();
  const std::string unused = steps ? "" : " (no effect here)";
  app.add_option("--n", settings.n, "The size of the grid")
      ->check(number<long long>("an even number from 8 up",
                                [](long long n) { return n >= 8 && n % 2 == 0; }))
      ->capture_default_str();
  app.add_option("--dt", settings.options.dt, "The time step" + unused)
      ->check(positive())
      ->capture_default_str();
  app.add_option("--t-end", settings.options.t_end, "The time at which to stop" + unused)
      ->check(not_negative())
      ->capture_default_str();
  app.add_option(
         "--scheme", scheme,
         "imex_bdf4, ark4, lirk4, rosenbrock4, etdrk4_cf, etdrk4_eig, epirk2 or epirk4" + unused)
      ->capture_default_str();
  app.add_option("--threads", settings.options.threads, "At most this many; 0 is OpenMP's default")
      ->check(number<int>("a whole number from 0 up", [](int count) { return count >= 0; }))
      ->capture_default_str();
  app.add_option("--out", settings.out, "The folder for the results, created if need be")
      ->check(path())
      ->type_name("FOLDER")
      ->capture_default_str();
  app.add_flag("--netcdf", settings.netcdf, "Write the solution as NetCDF");
  app.add_flag("--movie", settings.movie, "Write a GIF");
  app.add_option(
         "--start", settings.start,
         steps ? "Take the initial data from the last frame of this NetCDF file"
               : std::string("Take ") + setup.start_is + " from the variable u of this NetCDF file")
      ->check(path())
      ->type_name("FILE");
}

void add_stepping_flags(CLI::App& app, Settings& settings) {
  app.add_option("--tolerance", settings.options.tolerance,
                 "Adapt the step to this relative error; --dt is then a first guess")
      ->check(positive());
  app.add_option("--frame-interval", settings.frame_interval,
                 "The model time between the frames of --netcdf and --movie")
      ->check(positive())
      ->capture_default_str();
  app.add_option("--checkpoint", settings.checkpoint, "Keep a checkpoint in this file")
      ->check(path())
      ->type_name("FILE");
  app.add_option("--checkpoint-interval", settings.checkpoint_interval,
                 "The wall-clock seconds between checkpoints; 0 is every step")
      ->check(not_negative())
      ->capture_default_str();
  app.add_flag("--resume", settings.resume, "Continue from the checkpoint, if there is one");
}

}  // namespace

Settings parse_command_line(int argc, const char* const* argv, const Setup& setup) {
  Settings settings{.n = setup.n,
                    .options = {.t_end = setup.t_end, .dt = setup.dt},
                    .out = "out/" + setup.name,
                    .frame_interval = setup.t_end / default_frames};
  std::string scheme = to_string(Scheme::automatic);

  CLI::App app(setup.title + " on the unit sphere", setup.name);
  app.option_defaults()->take_last();
  add_common_flags(app, settings, scheme, setup);
  if (setup.depends_on_time()) add_stepping_flags(app, settings);
  if (!setup.cases.empty()) {
    app.add_option("--case", settings.chosen_case = setup.cases[0], "The problem to solve")
        ->check(CLI::IsMember(std::vector<std::string>(setup.cases.begin(), setup.cases.end())))
        ->capture_default_str();
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::CallForHelp&) {
    return {.help = app.help()};
  } catch (const CLI::ParseError& error) {
    throw std::invalid_argument(std::string(error.what()) + "; see --help");
  }

  settings.options.scheme = scheme_named(scheme);
  if (settings.options.tolerance == 0 && app.count("--dt") + app.count("--scheme") == 0)
    settings.options.tolerance = setup.tolerance;
  settings.keeps_checkpoint =
      setup.depends_on_time() &&
      app.count("--checkpoint") + app.count("--checkpoint-interval") + app.count("--resume") > 0;
  if (settings.checkpoint.empty())
    settings.checkpoint = std::filesystem::path(settings.out) / (setup.name + ".checkpoint");
  return settings;
}

}  // namespace example
