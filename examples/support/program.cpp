#include "support/program.hpp"

#include <filesystem>
#include <iostream>

#include "support/files.hpp"
#include "support/typing.hpp"

#ifdef _OPENMP
#include <omp.h>
#endif

namespace example {
namespace {

// No example needs fewer, and some sample their coefficients before a run can be checked.
constexpr double least_fields = 10;

// Options::threads binds only the solver. This binds the work on fields and pictures too.
void limit_threads([[maybe_unused]] int threads) {
#ifdef _OPENMP
  if (threads > 0 && threads < omp_get_max_threads()) omp_set_num_threads(threads);
#endif
}

void prepare_folder(const Program& program) {
  const Settings& settings = program.settings;
  create_folder(settings.out);
  require_writable_folder(settings.out, "--out");
  if (settings.netcdf && is_same_file(settings.start, program.file(".nc"))) {
    throw std::invalid_argument("--netcdf would replace '" + settings.start +
                                "', which --start reads; give another --out");
  }
}

}  // namespace

std::string Program::file(const std::string& ending) const {
  return std::filesystem::path(settings.out) / (setup.name + ending);
}

std::vector<std::string> Program::variables(const std::vector<std::string>& names) const {
  if (settings.variables.size() == names.size()) return settings.variables;
  if (settings.variables.empty())
    return names == std::vector<std::string>{"u"} ? std::vector<std::string>{""} : names;
  std::string own;
  for (const std::string& name : names) own += (own.empty() ? "" : ",") + name;
  throw std::invalid_argument("--variable has " + std::to_string(settings.variables.size()) +
                              " names; give one for each of " + own);
}

spin::Field<double> Program::start_field() const {
  return spin::load_netcdf(settings.start, variables({"u"})[0], grid, settings.load);
}

void Program::print(const std::string& line) const {
  if (world.is_first()) std::cout << line << std::endl;
}

int run_program(int argc, char** argv, const Setup& setup,
                const std::function<int(const Program&)>& body, const World& world) {
  spin::set_warning_handler(
      [](const std::string& message) { std::cerr << "spin: " + in_flags(message) + '\n'; });
  const auto refuse = [&](const std::string& message) {
    if (world.is_first()) std::cerr << setup.name << ": " << message << '\n';
    return 1;
  };
  try {
    const Settings settings = parse_command_line(argc, argv, setup);
    if (!settings.help.empty()) {
      if (world.is_first()) std::cout << settings.help;
      return 0;
    }
    limit_threads(settings.options.threads);
    const Program program{setup, world, settings, world.grid(settings.n)};
    check_memory(program.grid, least_fields);
    world.on_first([&] { prepare_folder(program); });
    return body(program);
  } catch (const spin::Error& error) {
    return refuse(in_flags(error.what()));
  } catch (const std::bad_alloc&) {
    return refuse("the memory ran out; use a smaller grid (--n)");
  } catch (const std::exception& error) {
    return refuse(error.what());
  }
}

}  // namespace example
