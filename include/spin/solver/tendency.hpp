// An equation's right-hand side, at a state.
#pragma once

#include <spin/solver/solver.hpp>

namespace spin {

/// The state's rate of change, in the shape of the state.
template <class E, class Start>
[[nodiscard]] detail::StateOrRefusal<E, Start> tendency(const E& equation, const Start& state,
                                                        double t = 0) {
  if constexpr (detail::Solvable<E, Start>) {
    using State = detail::StateOf<E, Start>;
    const detail::LayerCounts layers = detail::layers_of(state);
    return detail::typed<State>(
        detail::tendency_of(detail::problem_for<State>(equation, layers), detail::erased(state), t),
        layers);
  } else {
    return {};
  }
}

/// The same, with the fields in braces.
template <class E, Scalar T, std::size_t K>
[[nodiscard]] detail::StateOrRefusal<E, std::array<Field<T>, K>> tendency(
    const E& equation, const Field<T> (&state)[K], double t = 0) {
  return tendency(equation, std::to_array(state), t);
}

template <detail::OfSeveral E>
[[nodiscard]] detail::StateOrRefusal<E, detail::BracedStart<E>> tendency(
    const E& equation, const detail::InBraces<E>& braces, double t = 0) {
  return tendency(equation, braces.start, t);
}

}  // namespace spin
