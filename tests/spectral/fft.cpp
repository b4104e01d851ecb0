#include "spectral/fft.hpp"

#include <random>

#include "support/cpu.hpp"
#include "support/helpers.hpp"

using namespace spin::detail;

TEST_CASE("transforms of every structure match the definition, on every instruction set") {
  std::mt19937 random(5);
  std::normal_distribution<double> normal;
  const std::size_t original = vector_width();
  for (std::size_t width = 2; width <= widest_vector(); width *= 2) {
    set_vector_width(width);
    for (const std::size_t n : {8,   62,  64,   96,   128,  192,  256,  320,  384,  448,  512,
                                640, 768, 1024, 1536, 2048, 2560, 4096, 6144, 8192, 24576}) {
      std::vector<Z> x(n), waves(n);
      for (std::size_t q = 0; q < n; ++q) {
        x[q] = {normal(random), normal(random)};
        waves[q] = std::polar(1.0, -2 * pi * static_cast<double>(q) / static_cast<double>(n));
      }
      Buffer in(2 * n), out(2 * n);
      Z *values = reinterpret_cast<Z*>(in.data()), *spectrum = reinterpret_cast<Z*>(out.data());
      std::copy(x.begin(), x.end(), values);
      const Fft fft(n);
      fft.forward(in.data(), out.data());
      double error = 0;
      for (int trial = 0; trial < 20; ++trial) {
        const std::size_t k = random() % n;
        Z sum = 0;
        for (std::size_t q = 0; q < n; ++q) sum += x[q] * waves[q * k % n];
        error = std::max(error, std::abs(spectrum[k] - sum) / static_cast<double>(n));
      }
      fft.inverse(out.data(), in.data());
      for (std::size_t q = 0; q < n; ++q)
        error = std::max(error, std::abs(values[q] / static_cast<double>(n) - x[q]));
      CAPTURE(n);
      CHECK(error < 5e-15);
    }
  }
  set_vector_width(original);
}
