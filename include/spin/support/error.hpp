// What spin throws, and where its warnings go.
#pragma once

#include <functional>
#include <stdexcept>
#include <string>

namespace spin {

/// Everything spin throws, apart from std::bad_alloc and what your own callables throw.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The solution stopped being finite. The solver still holds the last finite state.
class BlowUp : public Error {
 public:
  BlowUp(const std::string& message, double time) : Error(message), time_(time) {}

  /// The time of the last finite state.
  [[nodiscard]] double time() const noexcept { return time_; }

 private:
  double time_;
};

using WarningHandler = std::function<void(const std::string& message)>;

/// Sends warnings to `handler` in place of standard error, and returns the handler it replaces.
/// An empty handler silences them. Calls to the handler never overlap.
WarningHandler set_warning_handler(WarningHandler handler);

}  // namespace spin
