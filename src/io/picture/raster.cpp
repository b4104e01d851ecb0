// The Fourier series is summed on a finer grid, and cubics interpolate that. Each pixel is then
// probed densely enough for the shortest wave that the field can hold, and the probes are spread
// over the pixels nearby with a quadratic B-spline. Its transform vanishes at every frequency that
// would alias to a broad moiré pattern. A last, short filter removes waves two pixels long, which
// would beat against the pixels.
#include "io/picture/raster.hpp"

#include <algorithm>
#include <cmath>
#include <spin/field/calculus.hpp>

#include "support/threads.hpp"

namespace spin::detail::picture {
namespace {

using Complex = std::complex<double>;

/// Enough points for cubics to follow the series, or else about as many as there are pixels.
int refined(int size, double circumference) {
  const int wanted = std::max(256, 4 * size);
  while (size < wanted && size < 0.75 * circumference) size *= 2;
  return size;
}

/// Of the cubic through the points -1, 0, 1 and 2, at s.
std::array<double, 4> cubic_weights(double s) {
  const double inner = (s + 1) * (s - 2) / 2, outer = s * (s - 1) / 6;
  return {outer * (2 - s), inner * (s - 1), -inner * s, outer * (s + 1)};
}

/// The shares of the pixels -1, 0 and 1 in a probe a fraction s of the way across pixel 0.
std::array<double, 3> spline_weights(double s) {
  return {(1 - s) * (1 - s) / 2, 0.5 + s * (1 - s), s * s / 2};
}

template <Scalar T>
class PixelInterpolant {
 public:
  explicit PixelInterpolant(const Field<T>& field)
      : values_(field.values().data()), n_(field.grid().n()), m_(field.grid().m()) {}

  T operator()(Angles at) const {
    const double column = (at.lambda / (2 * pi) + 2.5) * n_, row = at.theta / (2 * pi) * m_;
    const int q = static_cast<int>(column), p = static_cast<int>(row);
    const auto across = cubic_weights(column - q), down = cubic_weights(row - p);
    const int first = (q - 1) % n_;
    T sum{};
    for (int i = p - 1; const double row_weight : down) {
      // Past a pole, the meridian carries on down the far side.
      const int mirrored = std::min(std::abs(i), m_ - i);
      const T* line = values_ + static_cast<std::ptrdiff_t>(mirrored) * n_;
      T part{};
      for (int k = mirrored == i ? first : first + n_ / 2; const double weight : across) {
        part += weight * line[k < n_ ? k : k - n_];
        ++k;
      }
      sum += row_weight * part;
      ++i;
    }
    return sum;
  }

 private:
  const T* values_;
  int n_, m_;
};

/// The filter (-1, 4, 10, 4, -1)/16, which leaves long waves alone to fourth order.
template <Scalar T>
T without_shortest_wave(const T* centre, std::ptrdiff_t stride) {
  return (10.0 * centre[0] + 4.0 * (centre[-stride] + centre[stride]) -
          (centre[-2 * stride] + centre[2 * stride])) /
         16.0;
}

/// Filters `sums`, which cover `reached`, in both directions, and returns those in `band`.
template <Scalar T>
std::vector<T> filtered(const std::vector<T>& sums, Box reached, Box band) {
  const Box tall{band.left, reached.top, band.width, reached.height};
  std::vector<T> across(tall.area()), both(band.area());
  for (int y = tall.top; y < tall.bottom(); ++y) {
    for (int x = tall.left; x < tall.right(); ++x) {
      across[tall.index(x, y)] = without_shortest_wave(&sums[reached.index(x, y)], 1);
    }
  }
  const T* first = &across[tall.index(band.left, band.top)];
  for (size_t i = 0; i < both.size(); ++i) both[i] = without_shortest_wave(first + i, band.width);
  return both;
}

/// Adds up the samples of the pixels in `band`. `waves` is the most that fit in a central pixel.
template <Scalar T>
std::vector<T> sample_band(const PixelInterpolant<T>& f, const View& view, double waves, Box band) {
  const Box probed = band.grown(3), reached = band.grown(4);
  std::vector<T> sums(reached.area());
  for (int y = probed.top; y < probed.bottom(); ++y) {
    for (int x = probed.left; x < probed.right(); ++x) {
      if (view.depth(x + 0.5, y + 0.5) < -5) continue;
      const int probes = static_cast<int>(1.7 + waves * view.foreshortening(x + 0.5, y + 0.5));
      const double spacing = 1.0 / probes;
      for (int i = 0; i < probes; ++i) {
        const double down = (i + 0.5) * spacing;
        std::array<T, 3> row{};
        for (int k = 0; k < probes; ++k) {
          const double across = (k + 0.5) * spacing;
          const T value = spacing * spacing * f(view.angles(x + across, y + down));
          const auto shares = spline_weights(across);
          for (size_t c = 0; c < 3; ++c) row[c] += shares[c] * value;
        }
        for (int to = y - 1; const double share : spline_weights(down)) {
          T* sum = &sums[reached.index(x - 1, to++)];
          for (size_t c = 0; c < 3; ++c) sum[c] += share * row[c];
        }
      }
    }
  }
  return filtered(sums, reached, band);
}

template <Scalar T>
void sample_plot(const Field<T>& fine, const View& view, double waves, std::span<float> samples) {
  constexpr int band_height = 80;
  const Box plot = view.plot();
  const PixelInterpolant<T> f(fine);
  const auto bands = static_cast<size_t>((plot.height + band_height - 1) / band_height);
  parallel_for(thread_count(0, plot.area()), bands, [&](size_t i, size_t) {
    const int top = plot.top + static_cast<int>(i) * band_height;
    const Box band{plot.left, top, plot.width, std::min(band_height, plot.bottom() - top)};
    float* to = &samples[plot.index(plot.left, top) * parts_of<T>];
    for (const T& sample : sample_band(f, view, waves, band)) {
      *to++ = static_cast<float>(std::real(sample));
      if constexpr (is_complex<T>) *to++ = static_cast<float>(sample.imag());
    }
  });
}

Interval extent_of(std::span<const double> values) {
  double low = values[0], high = low;
  for (const double value : values) {
    low = std::min(low, value);
    high = std::max(high, value);
  }
  return {low, high};
}

Interval extent_of(std::span<const Complex> values) {
  double square = 0;
  for (const Complex& z : values) {
    square = std::max(square, z.real() * z.real() + z.imag() * z.imag());
  }
  return {0, std::sqrt(square)};
}

/// Sets the samples and the extent, given the origin and the unit.
template <Scalar T>
void fill(Raster& raster, const Values& values, const View& view) {
  const Grid& grid = values.grid;
  const Field<T> scaled(fill_rows(grid, values.parts, "the field", [&](GridRow row, double* to) {
    const size_t size = values.layout().n * values.parts;
    const double* from = values.data.data() + row.local * size;
    for (size_t i = 0; i < size; ++i) to[i] = (from[i] - raster.origin) / raster.unit;
  }));
  const double circumference = view.circumference();
  const int n = refined(grid.n(), circumference), m = refined(grid.m(), circumference);
  const Field<T> fine = resample(scaled, Grid(n, m));

  // Probes need not be closer than the points of a square grid of the same size.
  const double points = std::min<double>(std::max(grid.n(), grid.m()), 2 * std::sqrt(1.0 * n * m));
  // On a grid that is not refined, cubics add echoes of the wave k at n - k.
  const double highest_wave = (fine.grid() == grid ? 0.75 : 0.5) * points;
  sample_plot(fine, view, highest_wave / circumference, raster.samples);

  // A coarse grid misses the peaks. On any other, what it misses is mostly ringing at a front.
  const Field<T>& measured = std::min(grid.n(), grid.m()) < 64 ? fine : scaled;
  const Interval extent = extent_of(measured.values());
  raster.extent =
      Interval{raster.origin + raster.unit * extent.low, raster.origin + raster.unit * extent.high}
          .finite();
}

}  // namespace

Raster rasterise(const Values& values, const View& view) {
  Raster raster;
  raster.samples.resize(view.plot().area() * values.parts);
  const Interval all = extent_of(values.data.span());
  if (values.parts == 1 && is_constant(all)) {
    raster.origin = all.low + all.span() / 2;
    raster.extent = {raster.origin, raster.origin};
    return raster;
  }
  // The origin is as near 0 as the values come, so that the small ones keep their digits.
  if (values.parts == 1) raster.origin = std::clamp(0.0, all.low, all.high);
  const double reach = std::max(all.high - raster.origin, raster.origin - all.low);
  if (reach == 0) return raster;
  raster.unit = reach;
  if (values.parts == 1) {
    fill<double>(raster, values, view);
  } else {
    fill<Complex>(raster, values, view);
  }
  return raster;
}

}  // namespace spin::detail::picture
