#include "app/paths.hpp"

#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <stdexcept>
#include <system_error>

namespace spin::detail::app {

namespace fs = std::filesystem;

void create_folder(const std::string& folder) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (error) {
    throw std::runtime_error("cannot create the folder '" + folder + "': " + error.message() +
                             "; give another --out");
  }
}

// Permissions do not tell: root passes them, and some file systems ignore them.
void require_writable_folder(const std::string& folder, const std::string& flag) {
  std::string trial = fs::path(folder) / ".trial-XXXXXX";
  const int descriptor = mkstemp(trial.data());
  if (descriptor < 0) {
    const std::string reason = std::generic_category().message(errno);
    throw std::runtime_error("cannot write in the folder '" + folder + "': " + reason +
                             "; give another " + flag);
  }
  unlink(trial.c_str());
  close(descriptor);
}

bool is_same_file(const std::string& a, const std::string& b) {
  if (a.empty() || b.empty()) return false;
  std::error_code error;
  const fs::path place = fs::weakly_canonical(fs::absolute(a), error);
  return !error && place == fs::weakly_canonical(fs::absolute(b), error);
}

}  // namespace spin::detail::app
