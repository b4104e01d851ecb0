#pragma once

#include <complex>
#include <concepts>

namespace spin {

/// What a field's values can be.
template <class T>
concept Scalar = std::same_as<T, double> || std::same_as<T, std::complex<double>>;

}  // namespace spin
