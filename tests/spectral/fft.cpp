#include "spectral/fft.hpp"

#include <random>

#include "spectral/butterflies.hpp"
#include "spectral/columns.hpp"
#include "support/cpu.hpp"
#include "support/helpers.hpp"

using namespace spin::detail;

namespace {

// Every even one to 130, every smooth one to 1500, and some that are long or rough.
std::vector<std::size_t> lengths() {
  std::vector<std::size_t> all{146, 1022, 1536, 2048, 2560, 4096, 4802, 6144, 8192, 24576};
  for (std::size_t n = 8; n <= 1500; n += 2) {
    if (n <= 130 || !radices_of(n).list.empty()) all.push_back(n);
  }
  return all;
}

}  // namespace

TEST_CASE("transforms of every structure match the definition, on every instruction set") {
  std::mt19937 random(5);
  std::normal_distribution<double> normal;
  const std::size_t original = vector_width();
  for (std::size_t width = 2; width <= widest_vector(); width *= 2) {
    set_vector_width(width);
    for (const std::size_t n : lengths()) {
      std::vector<Z> x(n), waves(n);
      for (std::size_t q = 0; q < n; ++q) {
        x[q] = {normal(random), normal(random)};
        waves[q] = std::polar(
            1.0, -2 * std::numbers::pi * static_cast<double>(q) / static_cast<double>(n));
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

TEST_CASE("the transform in colatitude sums its series, at any length, parity and width") {
  std::mt19937 random(6);
  std::normal_distribution<double> normal;
  const std::size_t original = vector_width();
  for (const std::size_t m : lengths()) {
    const Layout layout(64, m, single_rank());
    for (const Parity parity : {Parity::natural, Parity::flipped}) {
      const auto is_sine = [&](std::size_t k) {
        return (k % 2 == 1) == (parity == Parity::natural);
      };
      Buffer modes(layout.panel_size), mixed(layout.panel_size), again(layout.panel_size);
      for (std::size_t at = 0; at < modes.size(); ++at)
        modes.data()[at] = is_sine(at % lanes) && at / row_size % (m / 2) == 0 ? 0 : normal(random);
      const auto value = [&](std::size_t p, std::size_t k) {
        Z sum = 0;
        for (std::size_t j = 0; j <= m / 2; ++j) {
          const double angle =
              2 * std::numbers::pi * static_cast<double>(j * p % m) / static_cast<double>(m);
          const Z c(modes.data()[j * row_size + k], modes.data()[j * row_size + lanes + k]);
          sum += (j % (m / 2) == 0 ? 1.0 : 2.0) * c *
                 (is_sine(k) ? Z(0, std::sin(angle)) : std::cos(angle));
        }
        return sum;
      };
      for (std::size_t width = 2; width <= widest_vector(); width *= 2) {
        set_vector_width(width);
        const ColumnTransform transform(layout, Planning::estimated);
        Buffer scratch(transform.scratch_size());
        transform.inverse(modes.data(), mixed.data(), scratch.data(), parity, nullptr);
        transform.forward(1, mixed.data(), again.data(), scratch.data(), parity);
        double error = 0;
        for (std::size_t k = 0; k < lanes; ++k) {
          const std::size_t p = random() % layout.rows;
          const double* found = mixed.data() + p * row_size + 2 * k;
          error = std::max(error,
                           std::abs(Z(found[0], found[1]) - value(p, k)) / static_cast<double>(m));
        }
        for (std::size_t at = 0; at < modes.size(); ++at)
          error = std::max(error, std::abs(again.data()[at] - modes.data()[at]));
        CAPTURE(m);
        CAPTURE(width);
        CHECK(error < 5e-15);
      }
    }
  }
  set_vector_width(original);
}

TEST_CASE("whatever lies beyond wavenumber n/2 is dropped") {
  for (std::size_t n = 16; n < 32; n += 2) {
    const Layout layout(n, 12, single_rank());
    const ColumnTransform transform(layout, Planning::estimated);
    for (const Parity parity : {Parity::natural, Parity::flipped}) {
      Buffer panel(layout.panel_size), scratch(transform.scratch_size());
      std::iota(panel.data(), panel.data() + panel.size(), 1.0);
      transform.forward(1, panel.data(), panel.data(), scratch.data(), parity);
      for (std::size_t at = 0; at < panel.size(); ++at)
        CHECK((at % lanes < layout.lanes_used(1) || panel.data()[at] == 0));
    }
  }
}
