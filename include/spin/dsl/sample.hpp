// Fields from expressions with no unknown.
#pragma once

#include <spin/dsl/builder.hpp>
#include <spin/dsl/lower.hpp>
#include <spin/field/calculus.hpp>
#include <spin/field/sample.hpp>
#include <spin/field/state.hpp>

namespace spin {
namespace detail {

template <Symbolic E>
inline constexpr Facts sample_facts = facts<Lowered<E>, Reading{.check_callables = true}>;

template <Symbolic E>
inline constexpr Fault sample_fault = first_of(
    {sample_facts<E>.fault, unless(!sample_facts<E>.changes, Fault::changing_sample),
     unless(!sample_facts<E>.is_vector || !sample_facts<E>.is_complex, Fault::complex_vector)});

template <class E>
concept Sampleable = Symbolic<E> && (sample_fault<E> == Fault::none);

template <class E>
concept OfXyz = Sampleable<E> && sample_facts<E>.is_of_xyz;

template <Symbolic E>
using SampledLayer = std::conditional_t<
    sample_facts<E>.is_vector, VectorField,
    Field<std::conditional_t<sample_facts<E>.is_complex, std::complex<double>, double>>>;

template <Symbolic E>
using Sampled =
    std::conditional_t<sample_facts<E>.has_layers, std::vector<SampledLayer<E>>, SampledLayer<E>>;

/// A null `grid` stands for that of the expression's fields.
template <Sampleable E>
Sampled<E> sample_by_terms(const Grid* grid, const E& expression) {
  Problem problem(sample_facts<E>.has_complex, {});
  auto tree = lower(as_expression(expression));
  const TermId term = Builder<Purpose::solve_real, Order<>, true>{problem}.enter(tree);
  const ErasedState values = sample_term(problem, term, sample_facts<E>.is_complex,
                                         grid != nullptr ? *grid : grid_in(problem));
  return typed<Sampled<E>>(values, {values.size() / places_of(Shape<Sampled<E>>::kinds[0])});
}

/// What an expression converts to: its field; or its number, if it is the same everywhere.
template <class T, class E>
concept ValueOf = std::same_as<T, Sampled<E>> ||
                  (sample_facts<E>.is_uniform && std::same_as<Field<T>, Sampled<E>>);

template <Symbolic E, StatePart T>
  requires(!Number<T> || Scalar<T>) && ValueOf<T, E>
struct Conversion<E, T> {
  static constexpr bool is_possible = Sampleable<E> && sample_facts<E>.has_field;
  using Check = std::conditional_t<is_possible, Nothing,
                                   Refused<first_of({sample_facts<E>.fault, Fault::no_grid})>>;

  static T of([[maybe_unused]] const E& expression) {
    if constexpr (!is_possible) {
      return T();
    } else if constexpr (Scalar<T>) {
      return mean(sample_by_terms(nullptr, expression));
    } else {
      return sample_by_terms(nullptr, expression);
    }
  }
};

template <OfXyz E>
auto as_callable(const E& expression) {
  return [tree = lower(as_expression(expression))](double x, double y, double z) {
    return lane(value_of(tree, SpherePoint{x, y, z}), 0);
  };
}

}  // namespace detail

/// A Field, a VectorField, or a std::vector of layers. Any fields in the expression must be on this
/// grid.
template <detail::Symbolic E>
  requires detail::Sampleable<E>
[[nodiscard]] detail::Sampled<E> sample(const Grid& grid, const E& expression) {
  if constexpr (detail::OfXyz<E>) {
    return sample(grid, detail::as_callable(expression));
  } else {
    return detail::sample_by_terms(&grid, expression);
  }
}

[[nodiscard]] inline VectorField sample(const Grid& grid, const VectorField& field) {
  return resample(field, grid);
}

/// On a grid that resolves the expression.
template <detail::Symbolic E>
  requires detail::OfXyz<E>
[[nodiscard]] auto sample(const E& expression) {
  return sample(detail::as_callable(expression));
}

template <detail::Symbolic E>
detail::Refused<detail::sample_fault<E>, detail::Sampled<E>> sample(const Grid&, const E&) {
  return {};
}

template <detail::Symbolic E>
detail::Refused<detail::first_of({detail::sample_fault<E>, detail::Fault::not_of_xyz}),
                Field<double>>
sample(const E&) {
  return {};
}

/// A constant field.
template <detail::Number T>
[[nodiscard]] auto sample(const Grid& grid, T constant) {
  return Field<detail::Promoted<T>>(grid, static_cast<detail::Promoted<T>>(constant));
}

}  // namespace spin
