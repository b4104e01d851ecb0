// Derivatives of a run: tangents, adjoints and gradients.
#pragma once

#include <spin/dsl/inputs.hpp>
#include <spin/solver/solver.hpp>

namespace spin {
namespace detail {

struct InputGradient {
  SharedSupply input;
  ErasedState value{};
  bool moves_switch = false;  ///< so that the value is not all of it
};

const InputGradient& gradient_in(const std::vector<InputGradient>& all, const Supply& input);

struct ErasedGradient {
  ErasedState start;
  std::vector<InputGradient> inputs;
};

class StoredRun;

/// A Trajectory with its types erased.
class AnyTrajectory {
 public:
  AnyTrajectory(const Problem& problem, const ErasedState& start, const Options& options);

  // There is no move, so a trajectory is never empty.
  AnyTrajectory(const AnyTrajectory&) = default;
  AnyTrajectory& operator=(const AnyTrajectory&) = default;

  [[nodiscard]] const LayerCounts& layers() const;
  [[nodiscard]] double t_end() const;
  [[nodiscard]] ErasedState state(double t) const;
  [[nodiscard]] ErasedState tangent(const AnyState& direction) const;
  [[nodiscard]] ErasedGradient adjoint(const std::vector<double>& times,
                                       const std::vector<AnyState>& weights) const;

 private:
  std::shared_ptr<StoredRun> run_;
};

/// A State, or real fields in its place.
template <class Given, class State>
concept StateOrReal =
    std::same_as<Given, State> || std::same_as<Given, typename Shape<State>::template With<double>>;

template <class Given, class State>
AnyState as_state(const Given& given) {
  static_assert(StateOrReal<Given, State> || is_refused<Given>,
                "spin: a weight or a direction must have the type of the run's state, or be its "
                "real counterpart; build it from run.state(t), as with linear_combination");
  if constexpr (StateOrReal<Given, State>) {
    return any_state(given);
  } else {
    return {};
  }
}

}  // namespace detail

/// The gradient of a cost, which changes by Re inner(gradient, change).
template <detail::SolverState State>
class Gradient {
 public:
  Gradient(const detail::ErasedGradient& found, const detail::LayerCounts& layers)
      : start(detail::typed<State>(found.start, layers)), inputs_(found.inputs) {}

  /// In an input of the equation, as a value of its type.
  template <detail::StatePart T>
  [[nodiscard]] T of(const Input<T>& input) const {
    const detail::InputGradient& found = detail::gradient_in(inputs_, *supply_of(input));
    return detail::typed<T>(found.value, {found.input->value.layers});
  }

  State start;  ///< in the first state

 private:
  std::vector<detail::InputGradient> inputs_;
};

/// A run that keeps what its derivatives need, within `Options::stored_states`. Copies share it,
/// and calls from several threads take turns.
template <detail::SolverState State>
class Trajectory {
 public:
  template <class E, class Start>
    requires detail::SolvableAs<E, Start, State>
  Trajectory(const E& equation, const Start& start, const Options& options)
      : run_(detail::problem_for<State>(equation, detail::layers_of(start)), detail::erased(start),
             options) {}

  /// With the start in braces.
  template <class E, std::size_t K>
  Trajectory(const E& equation, const Field<typename detail::Shape<State>::Value> (&start)[K],
             const Options& options)
      : Trajectory(equation, std::to_array(start), options) {}
  template <detail::OfSeveral E>
  Trajectory(const E& equation, const detail::InBraces<E>& braces, const Options& options)
      : Trajectory(equation, braces.start, options) {}

  /// At any time of the run, to the run's accuracy.
  [[nodiscard]] State state(double t) const {
    return detail::typed<State>(run_.state(t), run_.layers());
  }

  /// The change in the last state for each unit of this change in the first.
  template <class Direction = State>
  [[nodiscard]] State tangent(const Direction& direction) const {
    return detail::typed<State>(run_.tangent(detail::as_state<Direction, State>(direction)),
                                run_.layers());
  }

  /// The gradient of Re inner(weight, last state).
  template <class Weight = State>
  [[nodiscard]] Gradient<State> adjoint(const Weight& weight) const {
    return {run_.adjoint({run_.t_end()}, {detail::as_state<Weight, State>(weight)}), run_.layers()};
  }

  /// That of Σ Re inner(weights[k], state(times[k])). The times may come in any order.
  template <class Weight = State>
  [[nodiscard]] Gradient<State> adjoint(const std::vector<double>& times,
                                        const std::vector<Weight>& weights) const {
    std::vector<detail::AnyState> states;
    states.reserve(weights.size());
    for (const Weight& weight : weights) states.push_back(detail::as_state<Weight, State>(weight));
    return {run_.adjoint(times, states), run_.layers()};
  }

 private:
  detail::AnyTrajectory run_;
};

template <detail::Fault F, class State>
class Trajectory<detail::Refused<F, State>> : public Trajectory<State>, detail::Refused<F> {
 public:
  template <class E, class Start = State>
  Trajectory(const E&, const Start&, const Options&);
};

template <class E, class Start>
Trajectory(const E&, const Start&, const Options&) -> Trajectory<detail::StateOrRefusal<E, Start>>;
template <class E, Scalar T, std::size_t K>
Trajectory(const E&, const Field<T> (&)[K], const Options&)
    -> Trajectory<detail::StateOrRefusal<E, std::array<Field<T>, K>>>;
template <detail::OfSeveral E>
Trajectory(const E&, const detail::InBraces<E>&, const Options&)
    -> Trajectory<detail::StateOrRefusal<E, detail::BracedStart<E>>>;

}  // namespace spin
