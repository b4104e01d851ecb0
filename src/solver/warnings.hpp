// Where the warnings of a run, or of a search for a steady state, go.
#pragma once

#include "spectral/ranks.hpp"
#include "support/message.hpp"

namespace spin::detail {

class RunWarnings {
 public:
  /// With no `handler`, they go to the global one. `kept` is the report's.
  RunWarnings(const WarningHandler& handler, std::vector<std::string>& kept, const Ranks& ranks,
              bool monitors = true)
      : handler_(handler), kept_(kept), ranks_(ranks), monitors_(monitors) {}

  /// Adds to the report, and tells the user from one rank.
  void give(const std::string& message) {
    kept_.push_back(message);
    ranks_.on_first([&] { handler_ ? handler_(message) : send_warning(message); });
  }

  /// That, if the monitors are on and this is the first on its topic.
  void once(std::string_view topic, const Printable auto&... parts) {
    if (monitors_ && given_.emplace(topic).second) give(warning_text(parts...));
  }

  /// Those of the functions that observers call.
  Topics of_observers;

 private:
  const WarningHandler& handler_;
  std::vector<std::string>& kept_;
  const Ranks& ranks_;
  bool monitors_;
  Topics given_;
};

}  // namespace spin::detail
