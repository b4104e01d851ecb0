// A program's pictures, movie, page and NetCDF file.
#pragma once

#include "app/program.hpp"

namespace spin::detail::app {

/// What the pictures show.
struct Shown {
  std::size_t unknown;
  std::optional<std::size_t> layer;  ///< if it has layers
};

/// Fails if the settings for pictures are bad. A number gives way to the first field, if there is
/// one.
[[nodiscard]] Shown shown_of(const Program& program, std::span<const StateKind> kinds,
                             const LayerCounts& layers, std::span<const std::string> names);

/// The defaults' times before the end, then doublings of the last of them, then the end. A longer
/// run thus keeps the times of a shorter one.
[[nodiscard]] std::vector<double> picture_times(const AppDefaults& defaults, double t_end);

class Output {
 public:
  /// `ending` goes after the name of each file. A run that is
  /// `resumed` continues them, except that it leaves the earlier movies alone, and starts another.
  Output(const Program& program, Shown shown, const std::string& ending, bool resumed);

  [[nodiscard]] bool has_frames() const { return netcdf_ || page_ || !movie_path_.empty(); }

  void begin(const RunInfo& run) const;

  /// With no time, the picture's name and title have none.
  void draw(std::optional<double> t, const AnyState& state);
  void add_frame(double t, const AnyState& state);

  /// Says where the page is, and where all the files are.
  void show_page() const;
  void list() const;

 private:
  const Program& program_;
  Shown shown_;
  std::string ending_;
  std::vector<std::string> stills_;
  std::string movie_path_;
  std::optional<GifWriter> movie_;  // on rank 0
  std::optional<HtmlWriter> page_;
  std::optional<NetcdfWriter> netcdf_;
  bool movie_has_frames_ = false;
};

}  // namespace spin::detail::app
