#pragma once

#include <string>

#include "spectral/fft.hpp"
#include "spectral/layout.hpp"

namespace spin::detail {

/// Gives FFTW the plans in the file, if there is one. With timed planning, then makes any that the
/// grid still lacks, and adds them to the file. All ranks end up with rank 0's plans.
/// Returns false if the file is from another FFTW or CPU, or from before the host gave FFTW
/// threads.
bool load_wisdom(const std::string& path, const Layout& layout, Planning planning);

}  // namespace spin::detail
