// A field's value at each pixel, before it has colours.
#pragma once

#include <vector>

#include "field/values.hpp"
#include "io/picture/scale.hpp"
#include "io/picture/view.hpp"

namespace spin::detail::picture {

/// A value is origin + unit × sample, so that floats serve for 1e+200 and for 1 + 1e-12 z.
struct Raster {
  double origin = 0, unit = 1;
  Interval extent;             ///< of f, or of |f| if it is complex, over the whole sphere
  std::vector<float> samples;  ///< [y][x][part] over the plot

  std::vector<float>
      ink;             ///< how much of each pixel a vector field's strokes cover, if there is one
  double longest = 0;  ///< the vector that a whole arrow stands for
};

/// Each sample is a mean over a pixel and its neighbours, so detail too fine to show fades away.
Raster rasterise(const Values& values, const View& view);

}  // namespace spin::detail::picture
