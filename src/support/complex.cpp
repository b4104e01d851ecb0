#include <complex>
#include <cstring>
#include <spin/support/complex.hpp>

namespace spin::detail {

void by_standard(Delicate operation, std::size_t width, void* a, const void* b) noexcept {
  constexpr std::size_t widest = 8;
  double first[2 * widest], second[2 * widest];
  std::memcpy(first, a, 2 * width * sizeof(double));
  std::memcpy(second, b, 2 * width * sizeof(double));
  for (std::size_t i = 0; i < width; ++i) {
    const std::complex<double> x(first[i], first[width + i]), y(second[i], second[width + i]);
    const std::complex<double> result = operation == Delicate::divide ? x / y
                                        : operation == Delicate::abs  ? std::abs(x)
                                                                      : std::exp(x);
    first[i] = result.real();
    first[width + i] = result.imag();
  }
  std::memcpy(a, first, 2 * width * sizeof(double));
}

}  // namespace spin::detail
