#include <complex>
#include <cstring>
#include <spin/support/complex.hpp>

namespace spin::detail {

namespace {

// libc++'s overflows with the modulus, though both parts of the result may be in range.
std::complex<double> exp_in_halves(std::complex<double> x) {
  if (!(x.real() > 700 && x.real() < 1400)) return std::exp(x);
  const double half = std::exp(x.real() / 2);
  return std::polar(half, x.imag()) * half;
}

}  // namespace

void by_standard(Delicate operation, std::size_t width, void* a, const void* b) noexcept {
  constexpr std::size_t widest = 8;
  double first[2 * widest], second[2 * widest];
  std::memcpy(first, a, 2 * width * sizeof(double));
  std::memcpy(second, b, 2 * width * sizeof(double));
  for (std::size_t i = 0; i < width; ++i) {
    const std::complex<double> x(first[i], first[width + i]), y(second[i], second[width + i]);
    const std::complex<double> result = operation == Delicate::divide ? x / y
                                        : operation == Delicate::abs  ? std::abs(x)
                                                                      : exp_in_halves(x);
    first[i] = result.real();
    first[width + i] = result.imag();
  }
  std::memcpy(a, first, 2 * width * sizeof(double));
}

}  // namespace spin::detail
