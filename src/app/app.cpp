#include <filesystem>
#include <spin/app.hpp>

#include "app/driver.hpp"
#include "app/ending.hpp"
#include "app/output.hpp"
#include "app/start.hpp"
#include "io/writers.hpp"

namespace spin {
namespace {

using namespace detail;
using namespace detail::app;

double declare_number(Program& program, const std::string& name, double value,
                      const std::string& help, NumberRule rule) {
  if (!std::isfinite(value) || !rule.is_good(value))
    fail("the default of the parameter ", name, " is ", value, "; give ", rule.wanted);
  program.declare(number_flag(name, help, value, rule, [&](double given) { value = given; }),
                  [&] { return exact(value); });
  return value;
}

}  // namespace

double App::parameter(const std::string& name, double usual, const std::string& help) {
  return declare_number(program_, name, usual, help,
                        {"a finite number", [](double) { return true; }});
}

int App::integer(const std::string& name, int usual, const std::string& help) {
  return static_cast<int>(
      declare_number(program_, name, usual, help, {"a whole number", is_whole}));
}

std::uint64_t App::seed(std::uint64_t usual) {
  const auto is_seed = [](double value) {
    return value >= 0 && value <= 1e15 && value == std::floor(value);
  };
  return static_cast<std::uint64_t>(declare_number(program_, "seed", static_cast<double>(usual),
                                                   "The seed of the random numbers",
                                                   {"a whole number from 0 to 1e15", is_seed}));
}

std::string App::choice(const std::string& name, const std::vector<std::string>& choices,
                        const std::string& help) {
  if (choices.empty()) fail("the parameter ", name, " has no choices; give at least one");
  std::string value = choices[0];
  const auto read = [&](const std::string& typed) { value = read_choice(typed, choices); };
  program_.declare(
      {name, Flag::Takes::value, "NAME", text(help, ": ", joined(choices)), value, read},
      [&] { return value; });
  program_.defaults.title += ": " + value;
  return value;
}

std::string App::word(const std::string& name, const std::string& usual, const std::string& help) {
  std::string value = usual;
  const auto read = [&](const std::string& typed) { value = typed; };
  program_.declare({name, Flag::Takes::value, "TEXT", help, value, read}, [&] { return value; });
  return value;
}

std::string App::path(const std::string& name, const std::string& help) {
  std::string value;
  const auto read = [&](const std::string& typed) { value = read_path(typed); };
  program_.declare({name, Flag::Takes::path, "FILE", help, "", read}, [&] { return value; });
  return value;
}

const Grid& App::grid() { return program_.settled().grid(); }
const Options& App::options() { return program_.settled().settings.options; }
const std::string& App::start_file() { return program_.settled().settings.start; }
Field<double> App::start_field() { return field_from_file(program_.settled()); }
std::string App::file(const std::string& ending) { return program_.settled().file(ending); }
void App::print(const std::string& line) { program_.settled().say(line); }

void App::save(const Field<double>& result, const std::string& ending) {
  save_state(any_state(result), ending);
}

void App::save_state(const AnyState& result, const std::string& ending) {
  const Program& program = program_.settled();
  const std::vector<std::string> names{"u"};
  require_sound_layers(result, names, "the result");
  Output output(program, shown_of(program, result.kinds, result.layers, names), ending, false);
  program_.ranks().agree([&] {
    output.begin({.equation = "",
                  .unknowns = names,
                  .scheme = "",
                  .is_first_rank = program_.ranks().rank() == 0,
                  .parameters = options().parameters});
  });
  output.draw({}, result);
  output.add_frame(0, result);
  output.list();
}

std::vector<const Watcher*> App::both(Watchers first, Watchers second) {
  std::vector<const Watcher*> all = first;
  all.insert(all.end(), second.begin(), second.end());
  return all;
}

AnyState App::drive(const AppRun& run) {
  if (!depends_on_time(program_.settled().defaults))
    throw std::invalid_argument(
        "app.solve needs an end time; set options.t_end in the program's defaults");
  if (std::exchange(program_.has_run, true))
    fail(
        "app.solve is called twice, and would write over its own files; use spin::solve for other "
        "runs");
  return app::drive(program_, run);
}

int run_app(int argc, const char* const* argv, const std::function<void(App&)>& model,
            const AppDefaults& defaults, const Processes& processes) {
  const std::shared_ptr<const Ranks> ranks = processes.ranks ? processes.ranks : single_rank();
  AppDefaults named = defaults;
  if (named.name.empty())
    named.name = argc > 0 ? std::filesystem::path(argv[0]).filename().string() : "spin";
  if (named.title.empty()) named.title = named.name;
  const SpeakingInFlags in_flags;
  die_at_exit_of(0);
  int status = 0;
  std::optional<std::string> message;
  try {
    Program program(argc, argv, named, ranks);
    App app(program);
    model(app);
    program.settled();
  } catch (const Exit& exit) {
    status = exit.status;
  } catch (const Error& error) {
    const std::string_view words = error.what(), prefix = "spin: ";
    message = words.substr(words.starts_with(prefix) ? prefix.size() : 0);
  } catch (const std::bad_alloc&) {
    message = "the memory ran out; use a smaller grid (--n)";
  } catch (const std::exception& error) {
    message = error.what();
  } catch (...) {  // The caller may know it, but other ranks must not be left waiting.
    if (ranks->size() > 1) report_errors(*ranks, named.name, "an exception of unknown type");
    throw;
  }
  return report_errors(*ranks, named.name, message) ? 1 : status;
}

}  // namespace spin
