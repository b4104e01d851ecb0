// What every program has, whether or not it depends on time.
#pragma once

#include <optional>

#include "app/arguments.hpp"
#include "app/settings.hpp"

namespace spin::detail::app {

/// Unwinds to `run_app`, past any handler of std::exception in the model.
struct Exit {
  int status;
};

class Program {
 public:
  Program(int argc, const char* const* argv, AppDefaults defaults,
          std::shared_ptr<const Ranks> ranks);
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;

  /// Adds a parameter's flag, and reads it. `flag.read` is not kept.
  void declare(Flag flag, FunctionRef<std::string()> value);

  /// At its first call, reads the other flags, and makes the grid and the folder.
  Program& settled();

  [[nodiscard]] const Ranks& ranks() const { return *ranks_; }
  [[nodiscard]] const Grid& grid() const { return grid_.value(); }

  /// <out>/<name><ending>
  [[nodiscard]] std::string file(const std::string& ending) const;

  /// Prints a line, once for all ranks.
  void say(const std::string& line) const;

  AppDefaults defaults;
  Settings settings;
  bool has_run = false;

 private:
  void prepare_folder() const;

  std::shared_ptr<const Ranks> ranks_;
  Arguments arguments_;
  std::vector<Flag> parameters_;
  std::optional<Grid> grid_;
};

}  // namespace spin::detail::app
