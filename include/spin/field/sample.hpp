// Fields from callables.
#pragma once

#include <cmath>
#include <spin/field/calculus.hpp>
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

/// A function's values on a grid that resolves it, given its values on any grid and at any
/// (lambda, theta).
SharedValues resolve(FunctionRef<SharedValues(const Grid&)> on_grid,
                     FunctionRef<std::complex<double>(double, double)> at);

}  // namespace detail

/// The field of `f(x, y, z)` or `f(lambda, theta)`, which is called once for each grid point, in
/// order and on the calling thread. It is complex if `f` returns a complex number.
template <detail::SphereFunction F>
[[nodiscard]] auto sample(const Grid& grid, F&& f) {
  static_assert(!(detail::OfPoint<F> && detail::OfAngles<F>),
                "spin: this callable takes both (x, y, z) and (lambda, theta); wrap it in a lambda "
                "that takes the one you mean");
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

template <Scalar T>
[[nodiscard]] Field<T> sample(const Grid& grid, const Field<T>& f) {
  return resample(f, grid);
}

/// The field of `f` on a square grid that resolves it to near machine precision. `f` is called on
/// the calling thread, on several grids and between their points. It is an error if `f` has
/// several values at a pole, or needs wavenumbers above 1536.
template <detail::SphereFunction F>
[[nodiscard]] auto sample(F&& f) {
  using Result = decltype(spin::sample(std::declval<const Grid&>(), f));
  const auto on_grid = [&](const Grid& grid) -> detail::SharedValues {
    return detail::shared_values(spin::sample(grid, f));
  };
  const auto at = [&](double lambda, double theta) {
    using T = typename Result::value_type;
    if constexpr (detail::OfPoint<F>) {
      const double sine = std::sin(theta);
      return static_cast<T>(f(sine * std::cos(lambda), sine * std::sin(lambda), std::cos(theta)));
    } else {
      return static_cast<T>(f(lambda, theta));
    }
  };
  return Result(detail::resolve(on_grid, at));
}

}  // namespace spin
