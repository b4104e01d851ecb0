// Variables that have one number in each frame.
#pragma once

#include <complex>
#include <spin/io/netcdf.hpp>

namespace spin::detail::netcdf {

/// A global unknown, in the frame that `options` selects of the file's fields.
std::complex<double> load_number(const std::string& path, const std::string& variable,
                                 std::size_t parts, const LoadOptions& options);

/// The same, for all its layers.
std::vector<std::complex<double>> load_number_layers(const std::string& path,
                                                     const std::string& variable, std::size_t parts,
                                                     const LoadOptions& options);

}  // namespace spin::detail::netcdf
