// From the grid that loses nothing of a file to the caller's, with one value at each pole.
#pragma once

#include "field/values.hpp"
#include "io/netcdf/axes.hpp"

namespace spin::detail::netcdf {

/// The most that a value at a pole differs from the mean there. If the file has no row at that
/// pole, it is multiplied by `otherwise`.
double tear_at_poles(const Values& values, const Latitudes& latitudes, double otherwise);

/// Gives each pole the mean of its row. If the grid has room, the values at the file's other
/// latitudes stay as they are.
SharedValues with_closed_poles(const Values& values, const Latitudes& latitudes);

/// Lets a whole field diffuse until neither its own grid nor `target` would see a ripple in it.
SharedValues blurred(const Values& values, const Grid& target);

SharedValues resampled(const SharedValues& values, const Grid& grid);

/// The least and the greatest value of one part, over all ranks.
std::pair<double, double> range_of(const Values& values, size_t part);

}  // namespace spin::detail::netcdf
