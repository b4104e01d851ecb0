// Perceptually uniform colour maps.
#pragma once

#include <spin/io/picture.hpp>

#include "io/picture/image.hpp"

namespace spin::detail::picture {

/// The colour a fraction `s` of the way along a map other than `automatic`. Beyond 0 and 1 the
/// cyclic map repeats, and the others keep their last colour.
Colour colour_at(Colours map, double s);

}  // namespace spin::detail::picture
