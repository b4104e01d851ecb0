// Files that the scripts in this folder write.
#pragma once

#include "support/helpers.hpp"
#include "tools.hpp"

inline double cubic(double x, double y, double z) { return z + 2 * x + 3 * y + x * y * z; }

/// Those of one group.
struct Files {
  explicit Files(const std::string& group, const std::string& script = "write_files.py") {
    run_python(script, {group, folder / ""});
  }

  std::string operator[](const std::string& name) const { return folder / (name + ".nc"); }

  TemporaryFolder folder;
};
