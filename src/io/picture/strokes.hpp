// A vector field as arrows or streamlines.
#pragma once

#include "io/picture/raster.hpp"

namespace spin::detail::picture {

/// Sets the raster's ink.
void add_strokes(Raster& raster, const VectorField& vectors, const View& view, Strokes strokes);

}  // namespace spin::detail::picture
