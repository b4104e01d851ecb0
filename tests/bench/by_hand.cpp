#include "by_hand.hpp"

#include <cmath>

namespace bench::by_hand {

void ginzburg_landau(double* line, std::size_t size) {
#pragma omp simd
  for (std::size_t i = 0; i < size / 2; ++i) {
    const double re = line[2 * i], im = line[2 * i + 1], square = re * re + im * im;
    line[2 * i] = re - (re - 1.5 * im) * square;
    line[2 * i + 1] = im - (im + 1.5 * re) * square;
  }
}

void with_exp(double* line, std::size_t size) {
#pragma omp simd
  for (std::size_t i = 0; i < size; ++i) line[i] = 0.5 * std::exp(-line[i]) - line[i] * line[i];
}

void with_tanh(double* line, std::size_t size) {
#pragma omp simd
  for (std::size_t i = 0; i < size; ++i) line[i] = std::tanh(3 * line[i]) - 0.5 * line[i];
}

}  // namespace bench::by_hand
