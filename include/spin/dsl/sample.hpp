// Fields from expressions in x, y and z.
#pragma once

#include <spin/dsl/kernel.hpp>
#include <spin/dsl/lower.hpp>
#include <spin/field/sample.hpp>

namespace spin {
namespace detail {

template <Symbolic E>
inline constexpr Fault sample_fault = [] {
  constexpr Facts found = facts<Lowered<E>, Reading{.check_callables = true}>;
  return first_of({found.fault, unless(found.is_of_xyz, Fault::not_of_xyz)});
}();

template <class E>
concept OfXyz = Symbolic<E> && sample_fault<E>
== Fault::none;

template <OfXyz E>
auto as_callable(const E& expression) {
  return [tree = lower(expression)](double x, double y, double z) {
    return lane(value_of(tree, SpherePoint{x, y, z}), 0);
  };
}

}  // namespace detail

template <detail::Symbolic E>
requires detail::OfXyz<E>
[[nodiscard]] auto sample(const Grid& grid, const E& expression) {
  return sample(grid, detail::as_callable(expression));
}

/// On a grid that resolves the expression.
template <detail::Symbolic E>
requires detail::OfXyz<E>
[[nodiscard]] auto sample(const E& expression) { return sample(detail::as_callable(expression)); }

template <detail::Symbolic E>
detail::Refused<detail::sample_fault<E>, Field<double>> sample(const Grid&, const E&) {
  return {};
}

template <detail::Symbolic E>
detail::Refused<detail::sample_fault<E>, Field<double>> sample(const E&) {
  return {};
}

/// A constant field.
template <detail::Number T>
[[nodiscard]] auto sample(const Grid& grid, T constant) {
  return Field<detail::Promoted<T>>(grid, static_cast<detail::Promoted<T>>(constant));
}

}  // namespace spin
