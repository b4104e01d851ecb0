// Multiplying by sin θ moves mode j to j ± 1, so all of these are banded:
//
//   sin θ east  =  sin θ ∂θ ψ + ∂λ χ,     sin²θ curl =  sin θ ∂θ (sin θ east)  + sin θ ∂λ north,
//   sin θ north = -sin θ ∂θ χ + ∂λ ψ,     sin²θ div  = -sin θ ∂θ (sin θ north) + sin θ ∂λ east.
//
// Below j = 0 the modes go on by their parity. The Nyquist modes have no derivative.
#include "spectral/vectors.hpp"

#include <spin/support/complex.hpp>

namespace spin::detail {
namespace {

constexpr double parity_of_lane[lanes] = {1, -1, 1, -1, 1, -1, 1, -1};

constexpr double row_of_zeros[row_size]{};

// W lanes of a series: at any j, or else only away from its ends. `sign` is 1 for the natural
// parity.
template <size_t W, bool AtAnyJ>
struct Series {
  SPIN_INLINE Series(const double* all, size_t lane, std::ptrdiff_t nyquist, double sign)
      : modes((all != nullptr ? all : row_of_zeros) + lane),
        stride(all != nullptr ? row_size : 0),
        nyquist(nyquist),
        sign(sign) {}

  SPIN_INLINE Complex<Pack<W>> operator[](std::ptrdiff_t j) const {
    if (AtAnyJ && j >= nyquist) return {Pack<W>::all(0), Pack<W>::all(0)};
    const double* at = modes + (AtAnyJ ? std::abs(j) : j) * stride;
    const Complex<Pack<W>> mode{Pack<W>::load(at), Pack<W>::load(at + lanes)};
    return AtAnyJ && j < 0 ? mode * (sign * Pack<W>::load(parity_of_lane)) : mode;
  }

  const double* modes;
  std::ptrdiff_t stride, nyquist;
  double sign;
};

template <size_t W>
SPIN_INLINE Complex<Pack<W>> times_i(const Complex<Pack<W>>& a) {
  return {-a.im, a.re};
}

// Writes `row(a, b, j, k)` for each j, as modes of the natural parity with no wavenumber n/2.
template <class Row>
void fill(const Layout& layout, size_t panel, const double* a, const double* b, double sign,
          double* out, const Row& row) {
  const auto k = wavenumbers(layout, panel);
  double inner[lanes], first[lanes], last[lanes];
  for (size_t l = 0; l < lanes; ++l) {
    inner[l] = panel * lanes + l < layout.n / 2 ? 1 : 0;
    first[l] = l % 2 == 0 ? inner[l] : 0;
    last[l] = 2 * first[l];  // it stands for j = ±m/2
  }
  vectorised([&]<size_t W>() SPIN_INLINE_LAMBDA {
    const auto nyquist = static_cast<std::ptrdiff_t>(layout.m / 2);
    const auto fill_rows = [&, a, b, out]<bool AtAnyJ>(std::ptrdiff_t from,
                                                       std::ptrdiff_t to) SPIN_INLINE_LAMBDA {
      for (std::ptrdiff_t j = from; j < to; ++j) {
        const double* present = !AtAnyJ ? inner : j == 0 ? first : j == nyquist ? last : inner;
        for (size_t l = 0; l < lanes; l += W) {
          const Series<W, AtAnyJ> f(a, l, nyquist, sign), g(b, l, nyquist, sign);
          const auto mode = row(f, g, j, Pack<W>::load(k.data() + l)) * Pack<W>::load(present + l);
          mode.re.store(out + static_cast<size_t>(j) * row_size + l);
          mode.im.store(out + static_cast<size_t>(j) * row_size + lanes + l);
        }
      }
    };
    for (const auto& [from, to] :
         {std::pair<std::ptrdiff_t, std::ptrdiff_t>(0, 2), {nyquist - 2, nyquist + 1}})
      fill_rows.template operator()<true>(from, to);
    fill_rows.template operator()<false>(2, nyquist - 2);
  });
}

// sign sin θ ∂θ (sin θ a) + sin θ ∂λ b
void weighted_derivative(const Layout& layout, size_t panel, double sign, const double* a,
                         const double* b, double* out) {
  fill(layout, panel, a, b, -1, out,
       [sign]<size_t W>(const auto& f, const auto& g, std::ptrdiff_t j, const Pack<W>& k)
           SPIN_INLINE_LAMBDA {
             const double quarter = -sign / 4, J = static_cast<double>(j);
             const auto in_theta = Pack<W>::all(quarter * (J - 1)) * (f[j - 2] - f[j]) +
                                   Pack<W>::all(quarter * (J + 1)) * (f[j + 2] - f[j]);
             return times_i(in_theta) + (0.5 * k) * (g[j - 1] - g[j + 1]);
           });
  // A real row's wavenumber 0 is real.
  for (size_t j = 0; panel == 0 && j < layout.rows; ++j) out[j * row_size + lanes] = 0;
}

// ∂θ of wavenumber 1 at the north and the south pole.
std::array<std::complex<double>, 2> slopes_at_poles(const Layout& layout, const double* modes) {
  std::complex<double> sums[2];
  for (size_t j = layout.rows - 1; modes != nullptr && j-- > 1;) {
    const double* at = modes + j * row_size + 1;
    sums[j % 2] += 2 * static_cast<double>(j) * std::complex(-at[lanes], at[0]);
  }
  return {sums[0] + sums[1], sums[0] - sums[1]};
}

}  // namespace

void vector_component(Transform& transform, Task task, std::span<const double> over_sin_theta,
                      Direction direction, const double* potential, const double* stream,
                      double* mixed) {
  const Layout& layout = transform.layout();
  const bool is_east = direction == Direction::east;
  const double *a = is_east ? stream : potential, *b = is_east ? potential : stream,
               sign = is_east ? 1 : -1;
  fill(layout, task.panel, a, b, 1, mixed,
       [sign]<size_t W>(const auto& f, const auto& g, std::ptrdiff_t j, const Pack<W>& k)
           SPIN_INLINE_LAMBDA {
             const double half = sign / 2, J = static_cast<double>(j);
             return Pack<W>::all(half * (J - 1)) * f[j - 1] -
                    Pack<W>::all(half * (J + 1)) * f[j + 1] + k * times_i(g[j]);
           });
  transform.inverse(task, mixed, mixed, Parity::natural, over_sin_theta.data());
  if (task.panel != 0) return;

  // At a pole only wavenumber 1 is left, and f / sin θ is ±∂θ f.
  const auto of_a = slopes_at_poles(layout, a), of_b = slopes_at_poles(layout, b);
  for (const size_t pole : {0U, 1U}) {
    const auto value = sign * of_a[pole] + std::complex(0.0, pole == 0 ? 1.0 : -1.0) * of_b[pole];
    double* at = mixed + pole * (layout.rows - 1) * row_size + 2;
    at[0] = value.real();
    at[1] = value.imag();
  }
}

void weighted_curl(const Layout& layout, size_t panel, const double* east, const double* north,
                   double* out) {
  weighted_derivative(layout, panel, 1, east, north, out);
}

void weighted_div(const Layout& layout, size_t panel, const double* east, const double* north,
                  double* out) {
  weighted_derivative(layout, panel, -1, north, east, out);
}

}  // namespace spin::detail
