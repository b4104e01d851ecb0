#pragma once

#include <optional>
#include <string>
#include <vector>

namespace spin {

/// A setting that output files record, and that a continued run must share.
class Parameter {
 public:
  /// The name has letters, digits and underscores, and starts with a letter.
  Parameter(std::string name, std::string value);
  Parameter(std::string name, double value);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const std::string& value() const { return value_; }

 private:
  std::string name_, value_;
};

/// "epsilon = 0.01"
[[nodiscard]] std::string to_string(const Parameter& parameter);

/// What an observer is told before its first call, if it has a member `begin(const RunInfo&)`.
struct RunInfo {
  std::string equation;                 ///< as written, a line for each unknown
  std::vector<std::string> unknowns;    ///< their names, in the order of the state
  std::string scheme;                   ///< "imex_bdf4", "lirk4" and so on
  double dt = 0;                        ///< the fixed step, or 0 under a tolerance
  double tolerance = 0;                 ///< 0 with a fixed step
  double t_start = 0;                   ///< where the run began, before any checkpoint
  double t_end = 0;                     ///< where this stretch of it will stop
  bool is_first_rank = true;            ///< false on the MPI ranks that should keep quiet
  std::vector<Parameter> parameters{};  ///< those of the `Options`
  /// Of each unknown; nothing for one whose state is no std::vector.
  std::vector<std::optional<std::size_t>> layers{};
};

}  // namespace spin
