// Where a run's warnings go.
#pragma once

#include <spin/solver/options.hpp>

#include "spectral/ranks.hpp"
#include "support/message.hpp"

namespace spin::detail {

class RunWarnings {
 public:
  RunWarnings(const Options& options, Report& report, const Ranks& ranks)
      : options_(options), report_(report), ranks_(ranks) {}

  /// Adds to the report, and tells the user from one rank.
  void give(const std::string& message) {
    report_.warnings.push_back(message);
    ranks_.on_first(
        [&] { options_.on_warning ? options_.on_warning(message) : send_warning(message); });
  }

  /// That, if the monitors are on and this is the first on its topic.
  void once(std::string_view topic, const Printable auto&... parts) {
    if (options_.monitors && given_.emplace(topic).second) give(warning_text(parts...));
  }

  /// Those of the functions that observers call.
  Topics of_observers;

 private:
  const Options& options_;
  Report& report_;
  const Ranks& ranks_;
  Topics given_;
};

}  // namespace spin::detail
