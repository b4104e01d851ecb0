// GifWriter. All frames share one scale, which later frames may outgrow. So their rasters wait in
// a nameless file, and when the scale changes the movie is drawn again and replaces the old one.
#include <algorithm>
#include <mutex>

#include "io/picture/figure.hpp"
#include "io/picture/gif.hpp"
#include "io/picture/strokes.hpp"
#include "io/writers.hpp"

namespace spin {
namespace detail {

using namespace picture;

namespace {

// A movie starts with an allowance of frames to draw again, and each new frame adds to it. Within
// the allowance the scale fits the data closely; beyond it, the scale grows in long strides.
constexpr size_t first_allowance = 100, allowance_per_frame = 3;

/// A time, with the digits that tell it from the one before.
struct Stamp {
  double t = 0;
  int digits = 6;

  [[nodiscard]] Stamp next(double later) const {
    Stamp stamp{later, digits};
    while (stamp.digits < 15 && std::abs(later - t) > 1e-14 * std::abs(t) &&
           rounded(later, stamp.digits) == rounded(t, stamp.digits)) {
      ++stamp.digits;
    }
    return stamp;
  }

  [[nodiscard]] std::string caption() const { return "t = " + typeset(t, digits); }
};

/// Frames of one size, on disk.
class Spool {
 public:
  explicit Spool(const Destination& destination) : file_(nameless_file(destination)) {}

  void store(size_t frame, Stamp stamp, const Raster& raster) {
    const Header header{stamp.t, static_cast<double>(stamp.digits), raster.origin, raster.unit,
                        raster.longest};
    const size_t offset = offset_of(frame, raster);
    file_.write(offset, header);
    file_.write(offset + sizeof(Header), raster.samples);
    file_.write(offset + sizeof(Header) + raster.samples.size() * sizeof(float), raster.ink);
  }

  /// Overwrites a raster of the right size.
  Stamp load(size_t frame, Raster& raster) const {
    Header header{};
    const size_t offset = offset_of(frame, raster);
    file_.read(offset, header);
    file_.read(offset + sizeof(Header), raster.samples);
    file_.read(offset + sizeof(Header) + raster.samples.size() * sizeof(float), raster.ink);
    const auto [t, digits, origin, unit, longest] = header;
    raster.longest = longest;
    raster.origin = origin;
    raster.unit = unit;
    return {t, static_cast<int>(digits)};
  }

 private:
  using Header = std::array<double, 5>;

  static size_t offset_of(size_t frame, const Raster& raster) {
    return frame * (sizeof(Header) + (raster.samples.size() + raster.ink.size()) * sizeof(float));
  }

  File file_;
};

const GifOptions& checked(const GifOptions& options) {
  if (!(options.seconds_per_frame >= 0.02 && options.seconds_per_frame <= 600)) {
    fail("seconds_per_frame = ", options.seconds_per_frame,
         " is out of range; use 0.02 to 600, since viewers slow down a faster GIF");
  }
  if (options.unknown < 0) {
    fail("the movie's unknown = ", options.unknown, " is negative; count the unknowns from 0");
  }
  return options;
}

}  // namespace

class Movie {
 public:
  Movie(const std::string& path, const GifOptions& options)
      : options_(checked(options)),
        figure_(options.picture),
        destination_(require_writable(path)),
        spool_(destination_) {}

  [[nodiscard]] int unknown() const { return options_.unknown; }
  [[nodiscard]] size_t layer_in(const std::string& unknown, LayerCount layers) const {
    return chosen_layer(text("the movie's layer = ", options_.layer), options_.layer, unknown,
                        layers);
  }
  [[nodiscard]] const std::string& label() const { return destination_.label; }

  /// If it fails, the movie is as it was.
  void add(double t, const Values& values, const VectorField* vectors) {
    require_whole(values.grid, "GifWriter");
    const bool is_complex = values.parts == 2;
    const std::lock_guard lock(mutex_);
    if (gif_ && is_complex != scale_.is_phase) {
      fail("the movie ", destination_.label, " was given a ", is_complex ? "complex" : "real",
           " field after ", is_complex ? "real" : "complex", " ones; use a GifWriter for each");
    }
    if (gif_ && has_vectors_ != (vectors != nullptr))
      fail("the movie ", destination_.label,
           " was given frames with vectors and without; use a GifWriter for each");
    Raster raster = rasterise(values, figure_.view());
    if (vectors != nullptr) add_strokes(raster, *vectors, figure_.view(), options_.picture.strokes);
    const Stamp stamp = gif_ ? stamp_.next(t) : Stamp{t};
    const Interval extent = gif_ ? Interval{std::min(extent_.low, raster.extent.low),
                                            std::max(extent_.high, raster.extent.high)}
                                 : raster.extent;
    const Scale scale = next_scale(extent, is_complex);

    if (!options_.picture.min || !options_.picture.max) spool_.store(frames_, stamp, raster);
    if (gif_ && scale == scale_) {
      gif_->append(figure_.draw(raster, scale, stamp.caption()));
    } else {
      draw_again(scale, stamp, raster);
      allowance_ -= std::min(allowance_, frames_);
    }
    ++frames_;
    allowance_ += allowance_per_frame;
    scale_ = scale;
    extent_ = extent;
    stamp_ = stamp;
    has_vectors_ = vectors != nullptr;
  }

 private:
  [[nodiscard]] Scale next_scale(Interval extent, bool is_complex) const {
    const Scale close = choose_scale(options_.picture, extent, is_complex);
    if (allowance_ >= frames_) return close;
    const bool has_fallen = close.range.low < scale_.range.low && extent.low < extent_.low;
    const bool has_risen = close.range.high > scale_.range.high && extent.high > extent_.high;
    if (!has_fallen && !has_risen) return scale_;

    // The span about doubles. A diverging range is symmetric, so both its ends move.
    const double stride = extent.span() / (close.colours == Colours::diverging ? 2 : 1);
    PictureOptions options = options_.picture;
    options.colours = close.colours;
    const Interval roomy{has_fallen ? extent.low - stride : scale_.range.low,
                         has_risen ? extent.high + stride : scale_.range.high};
    return choose_scale(options, roomy.finite(), is_complex);
  }

  /// Draws the stored frames and then a new one.
  void draw_again(const Scale& scale, Stamp stamp, const Raster& raster) {
    const bool is_shaded = options_.picture.projection == Projection::globe;
    auto gif = std::make_unique<Gif>(destination_, Palette(scale, is_shaded),
                                     options_.seconds_per_frame, options_.picture.comment);
    Raster earlier = raster;
    for (size_t frame = 0; frame < frames_; ++frame) {
      const Stamp then = spool_.load(frame, earlier);
      gif->append(figure_.draw(earlier, scale, then.caption()));
    }
    gif->append(figure_.draw(raster, scale, stamp.caption()));
    gif->publish();
    gif_ = std::move(gif);
  }

  GifOptions options_;
  Figure figure_;
  Destination destination_;
  Spool spool_;  // making it shows that the folder can be written to

  std::mutex mutex_;
  std::unique_ptr<Gif> gif_;  // none before the first frame
  size_t frames_ = 0, allowance_ = first_allowance;
  bool has_vectors_ = false;
  Scale scale_;
  Interval extent_;  // of all frames
  Stamp stamp_;      // of the last one
};

}  // namespace detail

GifWriter::GifWriter(const std::string& path, const GifOptions& options)
    : movie_(std::make_shared<detail::Movie>(path, options)) {}

void GifWriter::begin(const RunInfo& run) const {
  detail::require_unknown("movie", movie_->unknown(), run.unknowns.size());
  const auto unknown = static_cast<std::size_t>(movie_->unknown());
  if (unknown < run.layers.size())
    static_cast<void>(movie_->layer_in(run.unknowns[unknown], run.layers[unknown]));
}

void GifWriter::operator()(double t, const Field<double>& field, const VectorField& vectors) const {
  movie_->add(t, *detail::shared_values(field), &vectors);
}

void GifWriter::add(double t, const detail::AnyState& state) const {
  using detail::StateKind;
  detail::require_unknown("movie", movie_->unknown(), state.kinds.size());
  const auto unknown = static_cast<std::size_t>(movie_->unknown());
  if (state.kinds[unknown] == StateKind::global)
    detail::fail("unknown ", unknown,
                 " is a number, which has no picture; set the option `unknown` to a field's place");
  std::vector<std::string> names;
  for (std::size_t i = 0; i < state.kinds.size(); ++i) names.push_back(detail::text("unknown ", i));
  detail::require_sound_layers(state, names, "the frame for " + movie_->label());
  const std::size_t layer = movie_->layer_in(names[unknown], state.layers[unknown]);
  const detail::SharedValues* first = state.first_of(unknown, layer);
  if (state.kinds[unknown] == StateKind::scalar) return movie_->add(t, **first, nullptr);
  const VectorField vectors = detail::Shape<VectorField>::take(first);
  (*this)(t, abs(vectors), vectors);
}

}  // namespace spin
