// Interpolation from a file's grid to one of spin's.
#pragma once

#include <spin/field/grid.hpp>

#include "io/netcdf/plane.hpp"

namespace spin::detail::netcdf {

/// The grid with the file's spacing, or just under it.
Grid fitting_grid(const Source& source);

/// A grid that holds every mode of the file's interpolant. The highest of those is not a cosine
/// where the file's points are between spin's, so this grid can be finer than the one that fits.
Grid lossless_grid(const Source& source);

/// To `result[(p * n + q) * stride]` on the lossless grid, or on any finer one. It uses up the
/// values.
void interpolate(Plane& plane, const Grid& grid, double* result, size_t stride);

}  // namespace spin::detail::netcdf
