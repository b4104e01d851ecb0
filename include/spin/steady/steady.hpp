// Steady states, their stability, and their branches.
#pragma once

#include <spin/solver/solver.hpp>
#include <spin/steady/options.hpp>
#include <spin/support/function_ref.hpp>

namespace spin {
namespace detail {

using MakeProblem = FunctionRef<Problem(double parameter)>;

ErasedState find_steady_state(MakeProblem make, const ErasedState& guess,
                              const SteadyOptions& options);
std::vector<GrowthMode<ErasedState>> find_growth_modes(MakeProblem make, const ErasedState& state,
                                                       long long count,
                                                       const SteadyOptions& options);

/// `along` may be empty.
std::vector<BranchPoint<ErasedState>> find_branch(MakeProblem make, const ErasedState& state,
                                                  const ErasedState& along,
                                                  const BranchOptions& options);

template <template <class> class Item, class E, class Start>
using ListOrRefusal =
    std::conditional_t<Solvable<E, Start>, std::vector<Item<StateOf<E, Start>>>,
                       Refused<run_fault<E, Start>, std::vector<Item<StateOf<E, Start>>>>>;

template <class Make>
using Made = std::remove_cvref_t<std::invoke_result_t<Make&, double>>;

template <class Start, class Make>
std::vector<BranchPoint<StateOf<Made<Make>, Start>>> typed_branch(Make& make, const Start& state,
                                                                  const ErasedState& along,
                                                                  const BranchOptions& options) {
  using State = StateOf<Made<Make>, Start>;
  const LayerCounts layers = layers_of(state);
  const auto problem = [&](double parameter) {
    return problem_for<State>(make(parameter), layers);
  };
  std::vector<BranchPoint<State>> points;
  for (const auto& point : find_branch(problem, erased(state), along, options)) {
    points.push_back({point.parameter, typed<State>(point.state, layers), point.unstable,
                      point.is_fold, point.is_bifurcation});
  }
  return points;
}

}  // namespace detail

/// A state near the guess where the right-hand side is zero, stable or not. Throws NotSteady if it
/// finds none.
template <class E, class Start>
[[nodiscard]] detail::StateOrRefusal<E, Start> steady_state(const E& equation, const Start& guess,
                                                            const SteadyOptions& options = {}) {
  if constexpr (detail::Solvable<E, Start>) {
    using State = detail::StateOf<E, Start>;
    const detail::LayerCounts layers = detail::layers_of(guess);
    const auto problem = [&](double) { return detail::problem_for<State>(equation, layers); };
    return detail::typed<State>(detail::find_steady_state(problem, detail::erased(guess), options),
                                layers);
  } else {
    return {};
  }
}

/// The `count` modes about a steady state that grow fastest, fastest first.
template <class E, class Start>
[[nodiscard]] detail::ListOrRefusal<GrowthMode, E, Start> growth_modes(
    const E& equation, const Start& state, std::integral auto count,
    const SteadyOptions& options = {}) {
  if constexpr (detail::Solvable<E, Start>) {
    using State = detail::StateOf<E, Start>;
    const detail::LayerCounts layers = detail::layers_of(state);
    const auto problem = [&](double) { return detail::problem_for<State>(equation, layers); };
    std::vector<GrowthMode<State>> modes;
    for (const auto& mode : detail::find_growth_modes(problem, detail::erased(state),
                                                      static_cast<long long>(count), options)) {
      modes.push_back({mode.rate, detail::typed<State>(mode.shape, layers),
                       detail::typed<State>(mode.quadrature, layers)});
    }
    return modes;
  } else {
    return {};
  }
}

/// The steady states of the equations `make(r)`, from a guess at the first of them.
template <std::invocable<double> Make, class Start>
[[nodiscard]] detail::ListOrRefusal<BranchPoint, detail::Made<Make>, Start> follow_branch(
    Make&& make, const Start& state, const BranchOptions& options) {
  if constexpr (detail::Solvable<detail::Made<Make>, Start>) {
    return detail::typed_branch(make, state, {}, options);
  } else {
    return {};
  }
}

/// The branch that leaves a bifurcation. Its second point is near `state + along`.
template <std::invocable<double> Make, class Start>
[[nodiscard]] detail::ListOrRefusal<BranchPoint, detail::Made<Make>, Start> follow_branch(
    Make&& make, const Start& state, const std::type_identity_t<Start>& along,
    const BranchOptions& options) {
  if constexpr (detail::Solvable<detail::Made<Make>, Start>) {
    detail::require_same_layers(detail::layers_of(state), detail::layers_of(along),
                                "the direction of follow_branch");
    return detail::typed_branch(make, state, detail::erased(along), options);
  } else {
    return {};
  }
}

// The same three, with the fields in braces.

template <class E, Scalar T, std::size_t K>
[[nodiscard]] detail::StateOrRefusal<E, std::array<Field<T>, K>> steady_state(
    const E& equation, const Field<T> (&guess)[K], const SteadyOptions& options = {}) {
  return steady_state(equation, std::to_array(guess), options);
}

template <class E, Scalar T, std::size_t K>
[[nodiscard]] detail::ListOrRefusal<GrowthMode, E, std::array<Field<T>, K>> growth_modes(
    const E& equation, const Field<T> (&state)[K], std::integral auto count,
    const SteadyOptions& options = {}) {
  return growth_modes(equation, std::to_array(state), count, options);
}

template <detail::OfSeveral E>
[[nodiscard]] detail::StateOrRefusal<E, detail::BracedStart<E>> steady_state(
    const E& equation, const detail::InBraces<E>& braces, const SteadyOptions& options = {}) {
  return steady_state(equation, braces.start, options);
}

template <detail::OfSeveral E>
[[nodiscard]] detail::ListOrRefusal<GrowthMode, E, detail::BracedStart<E>> growth_modes(
    const E& equation, const detail::InBraces<E>& braces, std::integral auto count,
    const SteadyOptions& options = {}) {
  return growth_modes(equation, braces.start, count, options);
}

template <std::invocable<double> Make, Scalar T, std::size_t K>
[[nodiscard]] detail::ListOrRefusal<BranchPoint, detail::Made<Make>, std::array<Field<T>, K>>
follow_branch(Make&& make, const Field<T> (&state)[K], const BranchOptions& options) {
  return follow_branch(make, std::to_array(state), options);
}

}  // namespace spin
