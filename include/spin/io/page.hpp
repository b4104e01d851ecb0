// A run as one web page, with a globe to turn.
#pragma once

#include <memory>
#include <spin/io/picture.hpp>

namespace spin {

struct HtmlOptions {
  /// The title, and how the page opens. `width` and `strokes` are not used.
  PictureOptions picture{};
  int unknown = 0;              ///< the one that is shown first
  Part part = Part::automatic;  ///< of that unknown

  bool append = false;    ///< continue the page, if there is one
  double megabytes = 20;  ///< the file stays below this, from 0.2 to 500, by dropping frames
  int points = 512;       ///< round the equator, at most; from 16 to 4096

  int layer = 0;  ///< the one that is shown first; -1 is the last
};

namespace detail {
class PageWriter;
}

/// A callback for `every` and `at_times` that adds a frame to a page. The page needs no server or
/// network, works after every frame, and follows the run while it is open. Copies share the file.
class HtmlWriter {
 public:
  /// Checks the options and that `path` can be written. The first frame replaces the file.
  explicit HtmlWriter(const std::string& path, const HtmlOptions& options = {});

  // There is no move, so a writer is never empty.
  HtmlWriter(const HtmlWriter&) = default;
  HtmlWriter& operator=(const HtmlWriter&) = default;

  /// Takes the equation, its parameters and the names of its unknowns.
  void begin(const RunInfo& run) const;

  /// Any state. Its frame replaces those at `t` and later.
  template <detail::AState State>
  void operator()(double t, const State& state) const {
    (*this)(t, detail::any_state(state));
  }
  void operator()(double t, const detail::AnyState& state) const;

 private:
  std::shared_ptr<detail::PageWriter> writer_;
};

}  // namespace spin
