#include "tools.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdio>

#include "support/helpers.hpp"

extern char** environ;  // macOS has it in no header

namespace {

bool has(const std::string& program, const char* complaint) {
  if (program.empty()) std::puts(complaint);
  return !program.empty();
}

std::string run(std::vector<std::string> words) {
  const TemporaryFolder folder;
  const std::string log = folder / "log";
  std::vector<char*> arguments(words.size() + 1);
  for (std::size_t i = 0; i < words.size(); ++i) arguments[i] = words[i].data();
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, log.c_str(), O_WRONLY | O_CREAT, 0600);
  posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
  pid_t child = 0;
  int status = posix_spawn(&child, arguments[0], &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (status == 0) waitpid(child, &status, 0);
  std::string output = read_file(log);
  REQUIRE_MESSAGE(status == 0, output);
  return output;
}

}  // namespace

bool has_python() { return has(SPIN_PYTHON, "SKIPPED: no Python has xarray and netCDF4"); }
bool has_cdo() { return has(SPIN_CDO, "SKIPPED: cdo is not installed"); }

std::string run_python(const std::string& script, std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), {SPIN_PYTHON, "-B", SPIN_SCRIPTS "/" + script});
  return run(std::move(arguments));
}

std::string run_cdo(std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), {SPIN_CDO, "-s"});
  return run(std::move(arguments));
}
