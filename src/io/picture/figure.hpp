// A whole picture: the coloured sphere, its bar and its text.
#pragma once

#include "io/picture/raster.hpp"

namespace spin::detail::picture {

class Figure {
 public:
  /// Fails if any option is bad.
  explicit Figure(const PictureOptions& options)
      : options_(options), page_(options), view_(options, page_.plot) {}

  [[nodiscard]] const PictureOptions& options() const { return options_; }
  [[nodiscard]] const View& view() const { return view_; }

  /// `caption` goes at the top left.
  [[nodiscard]] Image draw(const Raster& raster, const Scale& scale,
                           const std::string& caption = {}) const;

 private:
  PictureOptions options_;
  Page page_;
  View view_;
};

}  // namespace spin::detail::picture
