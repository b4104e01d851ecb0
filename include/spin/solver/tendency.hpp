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
    return detail::typed<State>(
        detail::tendency_of(detail::problem_for<State>(equation), detail::erased(state), t));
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

}  // namespace spin
