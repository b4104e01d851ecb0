// What an example says about itself, and what its user asks for.
#pragma once

#include <spin/io/netcdf.hpp>
#include <spin/io/picture.hpp>
#include <spin/solver/options.hpp>
#include <string>
#include <vector>

namespace example {

/// What the pictures show of a complex field, or under the strokes of a vector one.
enum class Part { real, modulus, curl };

/// An example's defaults. One with no `dt` does not depend on time.
struct Setup {
  std::string name;
  std::string title;
  long long n = 0;
  double dt = 0;
  double tolerance = 0;  ///< unless the user gives a step or a scheme
  double t_end = 0;
  std::vector<double> picture_times{};  ///< rising; t_end gets a picture too
  std::size_t shown_unknown = 0;
  Part shown_part = Part::real;
  spin::PictureOptions picture{};
  std::array<const char*, 3> unknowns{"u", "v", "w"};  ///< their names, for --start
  std::span<const char* const> cases{};                ///< for --case; the first is the default
  const char* start_is = "the right-hand side";        ///< what --start gives, if there is no time

  [[nodiscard]] bool depends_on_time() const { return dt > 0; }
};

/// The defaults, as changed by the command line.
struct Settings {
  long long n = 0;
  spin::Options options{};
  std::string out{};
  std::string start{};                   ///< empty for the example's own data
  std::vector<std::string> variables{};  ///< of that file; or none, for the unknowns' own names
  spin::LoadOptions load{};
  bool netcdf = false;
  bool movie = false;
  double frame_interval = 0;
  std::string checkpoint{};
  bool keeps_checkpoint = false;  ///< as the run goes; otherwise only on a signal
  double checkpoint_interval = 300;
  bool resume = false;
  std::string chosen_case{};
  std::string help{};  ///< if not empty, the user wants only this text
};

/// Throws if a flag is unknown or its value is bad. Looks at no file.
[[nodiscard]] Settings parse_command_line(int argc, const char* const* argv, const Setup& setup);

}  // namespace example
