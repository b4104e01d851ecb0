// The choice of a grid for a function. The grid doubles until the coefficients fall to rounding,
// which may be the function's own, and stay there. The smallest grid that holds the rest must then
// agree with the function at points that belong to no grid.
#include <algorithm>
#include <cmath>
#include <limits>
#include <spin/field/sample.hpp>

#include "analysis/interpolant.hpp"
#include "analysis/sizes.hpp"
#include "support/message.hpp"

namespace spin::detail {
namespace {

using Z = std::complex<double>;

constexpr size_t first_size = 16, last_size = 4096;

// The top quarter of the wavenumbers must be free, to show that the coefficients have levelled off.
constexpr size_t widest_band(size_t n) { return n / 8 * 3; }

// A wave of wavenumber k magnifies the rounding of its argument k times.
constexpr double tolerance(size_t n) { return epsilon * static_cast<double>(100 + 16 * n); }

Z value_of(const Values& values, size_t point) {
  const double* at = values.data.data() + point * values.parts;
  return {at[0], values.parts == 2 ? at[1] : 0};
}

double largest_of(std::span<const double> numbers) {
  double largest = 0;
  for (const double x : numbers) largest = std::max(largest, std::abs(x));
  return largest;
}

// The function on a Fibonacci spiral. The points are so close that one of them sees the narrowest
// bump that the last grid can resolve.
class Probes {
 public:
  explicit Probes(FunctionRef<Z(double, double)> f) {
    constexpr int count = 12000;
    for (int i = 0; i < count; ++i) {
      const double turns = (i + 0.5) * std::numbers::phi;
      const Angles place{2 * pi * (turns - std::round(turns)),
                         std::acos(1 - (2.0 * i + 1) / count)};
      const Z value = f(place.lambda, place.theta);
      if (!std::isfinite(value.real()) || !std::isfinite(value.imag())) {
        fail("the sampled function is ", std::isfinite(value.real()) ? value.imag() : value.real(),
             " at lambda = ", rounded(place.lambda, 6), ", theta = ", rounded(place.theta, 6),
             "; a field must be finite everywhere");
      }
      probes_.push_back({place, value});
      largest_ = std::max(largest_, std::abs(value));
    }
  }

  [[nodiscard]] double largest() const { return largest_; }

  [[nodiscard]] bool agree_with(const Values& values, double allowed) const {
    const Interpolant series(values);
    return std::all_of(probes_.begin(), probes_.end(), [&](const Probe& probe) {
      return std::abs(series(probe.place) - probe.value) <= allowed;
    });
  }

 private:
  struct Probe {
    Angles place;
    Z value;
  };

  std::vector<Probe> probes_;
  double largest_ = 0;
};

// A function such as cos 2λ has a short Fourier series, but is no function on the sphere.
void require_single_valued(const Values& values, double allowed) {
  const Layout& layout = values.layout();
  for (const size_t pole : {size_t{0}, layout.rows - 1}) {
    double spread = 0;
    for (size_t point = pole * layout.n; point < (pole + 1) * layout.n; ++point) {
      const Z difference = value_of(values, point) - value_of(values, pole * layout.n);
      spread = std::max(spread, std::abs(difference));
    }
    if (spread <= allowed) continue;
    fail("the sampled function is not single-valued at the ", pole == 0 ? "north" : "south",
         " pole, where it varies with lambda by ", rounded(spread, 3),
         "; give a function that is smooth on the sphere, or choose a grid with sample(grid, f)");
  }
}

// Element d is the largest coefficient with max(j, k) = d.
std::vector<double> envelope(const Values& values) {
  const Spectrum spectrum(values);
  const Layout& layout = values.layout();
  std::vector<double> largest(layout.rows);
  for (size_t panel = 0; panel < layout.panels; ++panel) {
    for (size_t part = 0; part < values.parts; ++part) {
      const double* modes = spectrum.modes.panel(panel, part);
      for (size_t i = 0; i < layout.panel_size; ++i) {
        const size_t d = std::max(i / row_size, panel * lanes + i % lanes);
        if (d < largest.size()) largest[d] = std::max(largest[d], std::abs(modes[i]));
      }
    }
  }
  return largest;
}

struct Decay {
  double plateau;  // the largest coefficient in the top eighth of the wavenumbers
  size_t band;     // the highest wavenumber that stands clear of it, and of rounding
};

Decay decay_of(const Values& values) {
  const std::vector<double> sizes = envelope(values);
  const double plateau = largest_of(std::span(sizes).last(sizes.size() / 8 + 1));
  const double cutoff = std::max(4 * plateau, epsilon * largest_of(sizes));
  size_t band = sizes.size() - 1;
  while (band > 0 && sizes[band] <= cutoff) --band;
  return {plateau, band};
}

// Leaves the top tenth of the wavenumbers free, since `resolution_error` looks there.
size_t size_for(size_t band) {
  return friendly_size(2 * (band + std::max<size_t>(2, band / 9 + 1)));
}

}  // namespace

SharedValues resolve(FunctionRef<SharedValues(const Grid&)> on_grid,
                     FunctionRef<Z(double, double)> at) {
  const auto sampled = [&](size_t n) { return on_grid(Grid(static_cast<long long>(n))); };
  const Probes probes(at);
  double size = probes.largest();
  std::string obstacle;
  for (size_t n = first_size; n <= last_size; n *= 2) {
    SharedValues values = sampled(n);
    size = std::max(size, largest_of(values->data.span()));
    require_single_valued(*values, tolerance(last_size) * size);
    const Decay decay = decay_of(*values);
    const double allowed = tolerance(n) * size;
    // Noise of one size in the values is at least √n times smaller in the coefficients.
    if (decay.plateau * std::sqrt(static_cast<double>(n)) > allowed) {
      obstacle = text("its last coefficients are still ", rounded(decay.plateau / size, 2),
                      " of its size");
    } else if (decay.band > widest_band(n)) {
      obstacle = text("its coefficients are still falling at wavenumber ", decay.band);
    } else {
      values = sampled(size_for(decay.band));
      if (probes.agree_with(*values, allowed)) return values;
      obstacle = "it differs from its series between the grid points";
    }
  }
  fail("sample cannot resolve the function with wavenumbers up to ", widest_band(last_size),
       ": on Grid(", last_size, "), ", obstacle,
       "; give a smoother function, or choose a grid with sample(grid, f)");
}

}  // namespace spin::detail
