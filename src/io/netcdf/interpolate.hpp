// Spectral interpolation from a file's grid to one of spin's.
#pragma once

#include <spin/field/grid.hpp>

#include "io/netcdf/axes.hpp"
#include "support/memory.hpp"

namespace spin::detail::netcdf {

/// The grid with the file's spacing, or just under it.
Grid fitting_grid(const Latitudes& latitudes, const Longitudes& longitudes);

/// A grid that holds every mode of the file's interpolant. The highest of those is not a cosine
/// where the file's points are between spin's, so this grid can be finer than the one that fits.
Grid lossless_grid(const Latitudes& latitudes, const Longitudes& longitudes);

/// From `values`, [θ from the north][λ eastwards], to `result[(p * n + q) * stride]` on `grid`,
/// the lossless one.
void interpolate(Buffer values, const Latitudes& latitudes, const Longitudes& longitudes,
                 const Grid& grid, double* result, size_t stride);

}  // namespace spin::detail::netcdf
