#include "support/program.hpp"

#include <filesystem>
#include <iostream>
#include <string_view>

#include "support/files.hpp"

#ifdef _OPENMP
#include <omp.h>
#endif

namespace example {
namespace {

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

void Program::print(const std::string& line) const {
  if (world.is_first()) std::cout << line << std::endl;
}

int run_program(int argc, char** argv, const Setup& setup,
                const std::function<int(const Program&)>& body, const World& world) {
  try {
    const Settings settings = parse_command_line(argc, argv, setup);
    if (!settings.help.empty()) {
      if (world.is_first()) std::cout << settings.help;
      return 0;
    }
    limit_threads(settings.options.threads);
    const Program program{setup, world, settings, world.grid(settings.n)};
    world.on_first([&] { prepare_folder(program); });
    return body(program);
  } catch (const std::exception& error) {
    constexpr std::string_view prefix = "spin: ";
    std::string_view message = error.what();
    if (message.starts_with(prefix)) message.remove_prefix(prefix.size());
    if (world.is_first()) std::cerr << setup.name << ": " << message << '\n';
    return 1;
  }
}

}  // namespace example
