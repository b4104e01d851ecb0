// Fields from callables.
#pragma once

#include <spin/field/field.hpp>

namespace spin {
namespace detail {

template <class F>
concept OfPoint = Number<std::remove_cvref_t<std::invoke_result_t<F&, double, double, double>>>;

template <class F>
concept OfAngles = Number<std::remove_cvref_t<std::invoke_result_t<F&, double, double>>>;

/// A callable f(x, y, z) or f(lambda, theta). A field is both, but has `resample`.
template <class F>
concept SphereFunction = !is_field<std::remove_cvref_t<F>> && (OfPoint<F> || OfAngles<F>);

/// The cosines and sines of a grid's angles, exact at the poles and on the axes.
struct Directions {
  std::span<const double> cos_lambda, sin_lambda, cos_theta, sin_theta;
};

Directions directions_of(const Grid& grid);

}  // namespace detail

/// The field of `f(x, y, z)` or `f(lambda, theta)`, which is called once for each grid point, in
/// order and on the calling thread. It is complex if `f` returns a complex number.
template <detail::SphereFunction F>
[[nodiscard]] auto sample(const Grid& grid, F&& f) {
  const auto at = [&, unit = detail::directions_of(grid), lambdas = grid.lambdas(),
                   thetas = grid.thetas()](std::size_t p, std::size_t q) {
    if constexpr (detail::OfPoint<F>) {
      return f(unit.sin_theta[p] * unit.cos_lambda[q], unit.sin_theta[p] * unit.sin_lambda[q],
               unit.cos_theta[p]);
    } else {
      return f(lambdas[q], thetas[p]);
    }
  };
  using T = detail::Promoted<decltype(at(0, 0))>;
  return detail::make_field<T>(grid, "the sampled function",
                               [&](detail::GridRow row, std::span<T> values) {
                                 for (std::size_t q = 0; q < values.size(); ++q) {
                                   values[q] = static_cast<T>(at(row.p, q));
                                 }
                               });
}

}  // namespace spin
