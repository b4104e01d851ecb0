// Between a vector's components and the scalars that describe it, on one part of one panel.
#pragma once

#include "spectral/operators.hpp"

namespace spin::detail {

enum class Direction { east, north };

/// A component of grad(χ) + perp(grad(ψ)), in mixed form, from modes. Either may be null.
void vector_component(Transform& transform, Task task, std::span<const double> over_sin_theta,
                      Direction direction, const double* potential, const double* stream,
                      double* mixed);

/// sin²θ times the curl, or the divergence, from the components' modes of flipped parity.
void weighted_curl(const Layout& layout, size_t panel, const double* east, const double* north,
                   double* out);
void weighted_div(const Layout& layout, size_t panel, const double* east, const double* north,
                  double* out);

}  // namespace spin::detail
