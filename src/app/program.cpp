#include "app/program.hpp"

#include <algorithm>
#include <cstdio>
#include <filesystem>

#include "app/paths.hpp"
#include "field/geometry.hpp"
#include "support/message.hpp"
#include "support/threads.hpp"

namespace spin::detail::app {
namespace {

// No program needs fewer, and some sample their coefficients before a run can be checked.
constexpr double least_fields = 10;

std::vector<Flag> flags_with(std::vector<Flag> parameters, Settings& settings, bool has_time) {
  std::vector<Flag> flags = Arguments::own_flags();
  for (Flag& flag : parameters) flags.push_back(std::move(flag));
  for (Flag& flag : common_flags(settings, has_time)) {
    if (!flag.gives_way || std::ranges::count(flags, flag.name, &Flag::name) == 0)
      flags.push_back(std::move(flag));
  }
  return flags;
}

}  // namespace

Program::Program(int argc, const char* const* argv, AppDefaults defaults,
                 std::shared_ptr<const Ranks> ranks)
    : defaults(std::move(defaults)),
      settings(this->defaults),
      ranks_(std::move(ranks)),
      arguments_(argc, argv, flags_with({}, settings, true), *ranks_) {}

void Program::declare(Flag flag, FunctionRef<std::string()> value) {
  const std::string name = Parameter(flag.name, "").name();
  if (grid_)
    fail("the parameter ", name, " is declared after the flags were read; declare all parameters ",
         "before any other use of the App");
  flag.name = plain_flag("--" + name).substr(2);
  for (const Flag& other : flags_with(parameters_, settings, true)) {
    if (other.name == flag.name && !other.gives_way)
      fail("there is already a flag --", flag.name, "; rename the parameter");
  }
  flag.has_case = true;
  arguments_.read_early(flag);
  settings.options.parameters.emplace_back(name, value());
  flag.read = [](const std::string&) {};
  parameters_.push_back(std::move(flag));
}

Program& Program::settled() {
  if (grid_) return *this;
  const std::vector<Flag> flags = flags_with(parameters_, settings, depends_on_time(defaults));
  if (arguments_.wants_help()) {
    const std::string help = help_text(defaults.name, defaults.title, flags);
    say(help.substr(0, help.find_last_not_of('\n') + 1));
    throw Exit{0};
  }
  arguments_.read_all(flags);
  reconcile(settings, defaults.name);
  limit_threads(settings.options.threads);  // for the work on fields and pictures too
  const Grid grid = make_grid(settings.n, settings.n, ranks_);
  check_memory(grid, least_fields);
  ranks_->on_first([&] { prepare_folder(); });
  grid_ = grid;
  return *this;
}

void Program::prepare_folder() const {
  create_folder(settings.out);
  require_writable_folder(settings.out, "--out");
  if (settings.netcdf && is_same_file(settings.start, file(".nc"))) {
    throw std::invalid_argument("--netcdf would replace '" + settings.start +
                                "', which --start reads; give another --out");
  }
}

std::string Program::file(const std::string& ending) const {
  return std::filesystem::path(settings.out) / (defaults.name + ending);
}

void Program::say(const std::string& line) const {
  if (ranks_->rank() != 0) return;
  std::fputs((line + '\n').c_str(), stdout);
  std::fflush(stdout);
}

}  // namespace spin::detail::app
