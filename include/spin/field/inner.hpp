// States as the vectors of an inner product space.
#pragma once

#include <spin/field/state.hpp>

namespace spin {
namespace detail {

template <AState S>
using Complexified = typename Shape<S>::template With<std::complex<double>>;

/// Two states whose types differ at most in what is real and what is complex.
template <class A, class B>
concept OfOneShape = AState<A> && AState<B> && std::same_as<Complexified<A>, Complexified<B>>;

template <AState S>
constexpr bool has_vector() {
  for (const StateKind kind : Shape<S>::kinds) {
    if (kind == StateKind::vector) return true;
  }
  return false;
}

/// A VectorField cannot be complex.
template <class Weight, class S>
concept RealIfForVectors = !(is_complex<Weight> && has_vector<S>());

/// Each unknown is complex if the weights are, or if it is in either state.
template <Scalar Weight, class X, class Y>
struct Combined {
  using Type = typename Shape<X>::template With<
      Promoted<Weight, typename Shape<X>::Value, typename Shape<Y>::Value>>;
};
template <Scalar Weight, class... X, class... Y>
struct Combined<Weight, std::tuple<X...>, std::tuple<Y...>> {
  using Type = std::tuple<typename Combined<Weight, X, Y>::Type...>;
};

std::complex<double> inner_of_states(const AnyState& a, const AnyState& b);
ErasedState combine_states(std::complex<double> a, const AnyState& x, std::complex<double> b,
                           const AnyState& y, bool has_complex_weights);

}  // namespace detail

/// ∫ conj(a) b of two fields, or ∫ a·b of two vector fields, exact for the series. For states, it
/// is the sum over the unknowns and their layers, to which a number adds conj(a) b. It is a double
/// unless something in a or b is complex.
template <class A, class B>
  requires detail::OfOneShape<A, B>
[[nodiscard]] auto inner(const A& a, const B& b) {
  const auto product = detail::inner_of_states(detail::any_state(a), detail::any_state(b));
  if constexpr (detail::Shape<A>::is_complex || detail::Shape<B>::is_complex) {
    return product;
  } else {
    return product.real();
  }
}

/// a x + b y, for two states of one shape. An unknown is complex if a weight is, or if it is in x
/// or y.
template <detail::Number A, class X, detail::Number B, class Y>
  requires detail::OfOneShape<X, Y> && detail::RealIfForVectors<detail::Promoted<A, B>, X>
[[nodiscard]] auto linear_combination(A a, const X& x, B b, const Y& y) {
  using Weight = detail::Promoted<A, B>;
  const auto values = detail::combine_states(
      static_cast<detail::Promoted<A>>(a), detail::any_state(x),
      static_cast<detail::Promoted<B>>(b), detail::any_state(y), detail::is_complex<Weight>);
  return detail::typed<typename detail::Combined<Weight, X, Y>::Type>(values, detail::layers_of(x));
}

}  // namespace spin
