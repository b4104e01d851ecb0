// Pictures of fields: PNG stills and GIF movies.
#pragma once

#include <array>
#include <numbers>
#include <optional>
#include <spin/field/state.hpp>
#include <spin/solver/run_info.hpp>
#include <string>

namespace spin {

enum class Projection {
  globe,               ///< one hemisphere, seen from afar and shaded
  mollweide,           ///< the whole sphere, with true areas
  latitude_longitude,  ///< the whole sphere, on labelled axes
};

enum class Colours {
  automatic,   ///< diverging for values of both signs, cyclic for phases, otherwise sequential
  sequential,  ///< dark violet through green to yellow
  diverging,   ///< blue through white to red
  cyclic,      ///< a circle of hues of one lightness
};

enum class Strokes {
  arrows,       ///< as long as the vectors are large
  streamlines,  ///< evenly spaced, whatever the speed
};

struct PictureOptions {
  std::string title{};  ///< one line of UTF-8
  Projection projection = Projection::globe;
  Colours colours = Colours::automatic;

  /// The longitude and colatitude at the centre. Maps are centred on the equator whatever `theta`.
  double lambda = 0;
  double theta = std::numbers::pi / 3;

  /// The ends of the colour bar, from the data unless given. For a complex field they bound |f|.
  std::optional<double> min{};
  std::optional<double> max{};

  int width = 800;  ///< in pixels, from 128 to 4096; the height follows

  Strokes strokes = Strokes::arrows;  ///< for a vector field
  std::string comment{};              ///< kept in a PNG or GIF file, and not drawn
};

/// What to show of an unknown that is not a real scalar.
enum class Part {
  automatic,  ///< the real part of a complex field, or the length of a vector one
  modulus,
  curl,  ///< of a vector field
};

/// Draws the field with a colour bar. If it fails, any file already at `path` is left as it was.
void save_png(const std::string& path, const Field<double>& field,
              const PictureOptions& options = {});

/// Draws a phase picture: the hue is arg f, and it darkens to black as |f| falls to 0.
void save_png(const std::string& path, const Field<std::complex<double>>& field,
              const PictureOptions& options = {});

/// Draws a vector field over a scalar one. They may be on different grids.
void save_png(const std::string& path, const Field<double>& field, const VectorField& vectors,
              const PictureOptions& options = {});

/// Draws a vector field over its own length.
void save_png(const std::string& path, const VectorField& vectors,
              const PictureOptions& options = {});

struct GifOptions {
  PictureOptions picture{};
  double seconds_per_frame = 0.1;  ///< from 0.02 to 600, in hundredths
  int unknown = 0;                 ///< which field of a system's state to draw
  int layer = 0;                   ///< of that unknown; -1 is the last
};

namespace detail {
class Movie;
}

/// A callback for `every` and `at_times` that adds a frame to a looping movie. All frames have one
/// colour range, and the file is complete after each of them. Copies share the file.
class GifWriter {
 public:
  /// Checks the options and that `path` can be written. The first frame replaces the file.
  explicit GifWriter(const std::string& path, const GifOptions& options = {});

  // There is no move, so a writer is never empty.
  GifWriter(const GifWriter&) = default;
  GifWriter& operator=(const GifWriter&) = default;

  /// Called by the solver, so that an `unknown` that the run lacks fails before the first step.
  void begin(const RunInfo& run) const;

  /// A field, a vector field, or the state of a system.
  template <detail::AState State>
  void operator()(double t, const State& state) const {
    add(t, detail::any_state(state));
  }

  /// A vector field over a scalar one.
  void operator()(double t, const Field<double>& field, const VectorField& vectors) const;

 private:
  void add(double t, const detail::AnyState& state) const;

  std::shared_ptr<detail::Movie> movie_;
};

}  // namespace spin
