// Loops that do what spin's kernels do, in place on a line of `size` doubles.
#pragma once

#include <cstddef>

namespace bench::by_hand {

void ginzburg_landau(double* line, std::size_t size);
void with_exp(double* line, std::size_t size);
void with_tanh(double* line, std::size_t size);

}  // namespace bench::by_hand
