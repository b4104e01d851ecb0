// What every example has, whether or not it depends on time.
#pragma once

#include <functional>
#include <sstream>

#include "support/setup.hpp"
#include "support/world.hpp"

namespace example {

struct Program {
  const Setup& setup;
  const World& world;
  Settings settings;
  spin::Grid grid;

  /// <out>/<name><ending>
  [[nodiscard]] std::string file(const std::string& ending) const;

  /// The variable of --start for each of these names, which are those of --netcdf. A lone u also
  /// stands for a file's only field.
  [[nodiscard]] std::vector<std::string> variables(const std::vector<std::string>& names) const;

  /// That of --start, for an example with one real field.
  [[nodiscard]] spin::Field<double> start_field() const;

  /// Prints a line, once for all processes.
  void say(const auto&... parts) const {
    std::ostringstream line;
    (line << ... << parts);
    print(line.str());
  }

 private:
  void print(const std::string& line) const;
};

/// Reads the command line, makes the grid and the folder, and calls `body`. Returns the exit
/// status: that of `body`, or 1 after printing an error.
int run_program(int argc, char** argv, const Setup& setup,
                const std::function<int(const Program&)>& body, const World& world = {});

}  // namespace example
