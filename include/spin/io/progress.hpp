#pragma once

#include <memory>
#include <spin/solver/observers.hpp>
#include <spin/solver/run_info.hpp>

namespace spin {
namespace detail {

class ProgressBar {
 public:
  ProgressBar();
  void begin(const RunInfo& run) const;
  void operator()(double t) const;

 private:
  class Shared;
  std::shared_ptr<Shared> shared_;
};

}  // namespace detail

/// An observer that draws a progress bar on standard error, if that is a terminal.
[[nodiscard]] inline auto progress() { return each_step(detail::ProgressBar()); }

}  // namespace spin
