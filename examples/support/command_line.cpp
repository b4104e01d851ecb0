// The flags. CLI11 compiles slowly, so no other file includes it.
#include <CLI/CLI.hpp>
#include <cmath>
#include <filesystem>
#include <sstream>
#include <stdexcept>

#include "support/setup.hpp"
#include "support/typing.hpp"

namespace example {
namespace {

using spin::Scheme;

constexpr double default_frames = 50;

spin::Scheme scheme_named(const std::string& name) {
  std::string names;
  for (const Scheme scheme :
       {Scheme::automatic, Scheme::imex_bdf4, Scheme::lirk4, Scheme::etdrk4_cf, Scheme::etdrk4_eig,
        Scheme::ark4, Scheme::rosenbrock4, Scheme::epirk2, Scheme::epirk4}) {
    if (to_string(scheme) == plain_name(name)) return scheme;
    names += (names.empty() ? "" : ", ") + to_string(scheme);
  }
  throw std::invalid_argument("--scheme: '" + name + "' is not a scheme; give one of " + names);
}

struct Rule {
  const char* wanted;
  bool (*is_good)(double);
};

bool is_whole(double value) { return value == std::floor(value) && std::abs(value) < 2e9; }

constexpr Rule positive{"a positive, finite number", [](double value) { return value > 0; }};
constexpr Rule not_negative{"a finite number from 0 up", [](double value) { return value >= 0; }};
constexpr Rule count{"a whole number from 0 up",
                     [](double value) { return value >= 0 && is_whole(value); }};
constexpr Rule size{"an even number from 8 up",
                    [](double value) { return value >= 8 && is_whole(value / 2); }};

// CLI11 would read 064 as octal.
template <class Number>
void add_number(CLI::App& app, const std::string& flag, Number& value, const std::string& help,
                Rule rule) {
  std::ostringstream shown;
  shown << value;
  const auto read = [&value, flag, rule](const std::string& typed) {
    value = static_cast<Number>(read_number(flag, typed, rule.wanted, rule.is_good));
  };
  app.add_option_function<std::string>(flag, read, help)
      ->type_name("NUMBER")
      ->default_str(shown.str());
}

void add_path(CLI::App& app, const std::string& flag, std::string& path, const std::string& help,
              const char* kind) {
  const auto read = [&path, flag](const std::string& typed) {
    if (typed.empty()) throw std::invalid_argument(flag + ": the path is empty; see --help");
    path = read_path(typed);
  };
  app.add_option_function<std::string>(flag, read, help)->type_name(kind)->default_str(path);
}

void add_common_flags(CLI::App& app, Settings& settings, std::string& scheme, bool steps) {
  const std::string unused = steps ? "" : " (no effect here)";
  add_number(app, "--n", settings.n, "The size of the grid", size);
  add_number(app, "--dt", settings.options.dt, "The time step" + unused, positive);
  add_number(app, "--t-end", settings.options.t_end, "The time at which to stop" + unused,
             not_negative);
  app.add_option(
         "--scheme", scheme,
         "imex_bdf4, ark4, lirk4, rosenbrock4, etdrk4_cf, etdrk4_eig, epirk2 or epirk4" + unused)
      ->capture_default_str();
  add_number(app, "--threads", settings.options.threads, "At most this many; 0 is OpenMP's default",
             count);
  add_path(app, "--out", settings.out, "The folder for the results, created if need be", "FOLDER");
  app.add_flag("--netcdf", settings.netcdf, "Write the solution as NetCDF");
  app.add_flag("--movie", settings.movie, "Write a GIF");
}

void add_start_flags(CLI::App& app, Settings& settings, const Setup& setup) {
  add_path(app, "--start", settings.start,
           std::string("Take ") + (setup.depends_on_time() ? "the initial data" : setup.start_is) +
               " from this NetCDF file",
           "FILE");
  const auto select = [&](const std::vector<std::string>& choices) {
    for (const std::string& choice : choices) {
      const std::size_t equals = choice.rfind('=');
      if (equals == std::string::npos)
        throw std::invalid_argument("--select: '" + choice + "' has no index; write it as level=0");
      settings.load.select.emplace_back(
          choice.substr(0, equals),
          read_number("--select", choice.substr(equals + 1), "a whole number", is_whole));
    }
  };
  for (CLI::Option* list :
       {app.add_option("--variable", settings.variables,
                       "Its variables, in the order of the unknowns; two for a vector")
            ->type_name("NAME,..."),
        app.add_option_function<std::vector<std::string>>("--select", select,
                                                          "An index along each further dimension")
            ->type_name("NAME=INDEX,...")})
    list->delimiter(',')->take_all()->needs("--start");
  app.add_flag("--fill-missing", settings.load.fill_missing, "Continue its data over gaps")
      ->needs("--start");
  app.add_flag("--smooth", settings.load.smooth, "Blur rough data, so that it does not overshoot")
      ->needs("--start");
}

void add_stepping_flags(CLI::App& app, Settings& settings) {
  add_number(app, "--tolerance", settings.options.tolerance,
             "Adapt the step to this relative error; --dt is then a first guess", positive);
  app.get_option("--tolerance")->default_str("");
  add_number(app, "--frame-interval", settings.frame_interval,
             "The model time between the frames of --netcdf and --movie", positive);
  add_path(app, "--checkpoint", settings.checkpoint, "Keep a checkpoint in this file", "FILE");
  add_number(app, "--checkpoint-interval", settings.checkpoint_interval,
             "The wall-clock seconds between checkpoints; 0 is every step", not_negative);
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
  add_common_flags(app, settings, scheme, setup.depends_on_time());
  add_start_flags(app, settings, setup);
  if (setup.depends_on_time()) add_stepping_flags(app, settings);
  if (!setup.cases.empty()) {
    app.add_option("--case", settings.chosen_case = setup.cases[0], "The problem to solve")
        ->check(CLI::IsMember(std::vector<std::string>(setup.cases.begin(), setup.cases.end())))
        ->capture_default_str();
  }
  try {
    std::vector<std::string> words;  // CLI11 takes them last first
    for (int i = argc; i-- > 1;) words.push_back(plain_flag(argv[i]));
    app.parse(words);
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
