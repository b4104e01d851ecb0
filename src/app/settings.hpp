// What the user of a program asks for, and the flags that every program has.
#pragma once

#include <spin/app.hpp>

#include "app/flag.hpp"
#include "app/typing.hpp"

namespace spin::detail::app {

inline bool depends_on_time(const AppDefaults& defaults) {
  return !std::isnan(defaults.options.t_end);
}

struct Settings {
  explicit Settings(const AppDefaults& defaults);

  long long n;
  Options options;
  std::string out;
  std::string start;                   ///< empty for the model's own data
  std::vector<std::string> variables;  ///< of that file; or none, for the unknowns' own names
  LoadOptions load;
  bool netcdf = false, movie = false, html = false;
  double html_megabytes = HtmlOptions().megabytes;
  int shown_layer;
  double frame_interval;
  std::string checkpoint;
  bool keeps_checkpoint = false;  ///< as the run goes; otherwise only on a signal
  double checkpoint_interval = 300;
  bool resume = false;
  bool has_stepping = false, has_tolerance = false;  ///< from a flag
};

/// They write to `settings`.
std::vector<Flag> common_flags(Settings& settings, bool has_time);

/// Once all the flags have been read, settles what depends on several.
void reconcile(Settings& settings, const std::string& name);

/// It passes its number to `take`.
Flag number_flag(std::string name, std::string help, double usual, NumberRule rule,
                 std::function<void(double)> take);

inline bool is_whole(double value) { return value == std::floor(value) && std::abs(value) < 2e9; }

}  // namespace spin::detail::app
