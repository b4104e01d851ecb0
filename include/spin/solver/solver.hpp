// Solving: all at once, or in the caller's own loop.
#pragma once

#include <array>
#include <spin/dsl/equation.hpp>
#include <spin/field/state.hpp>
#include <spin/solver/run.hpp>

namespace spin {
namespace detail {

template <std::size_t A, std::size_t B>
constexpr bool same_kinds(const std::array<StateKind, A>& a, const std::array<StateKind, B>& b) {
  for (std::size_t i = 0; i < A && i < B; ++i) {
    if (a[i] != b[i]) return false;
  }
  return true;
}

template <class E, class Start>
inline constexpr bool is_complex_run = Model<E>::template is_complex<Shape<Start>::is_complex>;

template <class E, class Start>
inline constexpr Fault run_fault =
    first_of({Model<E>::fault, unless(!is_refused<Start>, Fault::reported),
              unless(Shape<Start>::size > 0, Fault::not_fields),
              unless(Shape<Start>::size == Model<E>::size, Fault::field_count),
              unless(same_kinds(Shape<Start>::kinds, Model<E>::kinds), Fault::field_kind),
              Model<E>::template fault_if<is_complex_run<E, Start>>});

template <class E, class Start>
concept Solvable = run_fault<E, Start> == Fault::none;

/// The shape of the start, complex if the problem is.
template <class E, class Start>
using StateOf = typename Shape<Start>::template With<
    std::conditional_t<is_complex_run<E, Start>, std::complex<double>, double>>;

template <class E, class Start>
using StateOrRefusal = std::conditional_t<Solvable<E, Start>, StateOf<E, Start>,
                                          Refused<run_fault<E, Start>, StateOf<E, Start>>>;

/// Real data can also start a complex state.
template <class E, class Start, class State>
concept SolvableAs = Solvable<E, State> && std::same_as<StateOf<E, State>, State> &&
                     (Shape<State>::is_complex || !Shape<Start>::is_complex) &&
                     std::same_as<typename Shape<Start>::template With<double>,
                                  typename Shape<State>::template With<double>> &&
                     (Shape<Start>::size > 0);

template <StateKind Kind, Scalar T>
using StateOfKind = std::conditional_t<Kind == StateKind::vector, VectorField,
                                       std::conditional_t<Kind == StateKind::scalar, Field<T>, T>>;

template <class E, class Indices = std::make_index_sequence<Model<E>::size>>
struct StartOfSystem;

template <class E, std::size_t... I>
struct StartOfSystem<E, std::index_sequence<I...>> {
  using Value =
      std::conditional_t<Model<E>::template is_complex<false>, std::complex<double>, double>;
  using Type = std::tuple<StateOfKind<Model<E>::kinds[I], Value>...>;
};

/// A system's start, from braces that hold more than Fields. It does not name the system, which
/// would make a refusal long.
template <class Start, Fault OfSystem>
struct Braces {
  template <StatePart... P>
    requires(sizeof...(P) > 1 && !(is_field<P> && ...))
  Braces(const P&... parts) {
    if constexpr (std::is_convertible_v<std::tuple<P...>, Start>) {
      start = Start(parts...);
    } else {
      static_cast<void>(Refused<first_of({OfSystem, Fault::bad_braces})>{});
    }
  }

  Start start;
};

template <class E>
concept OfSeveral = Model<E>::size > 1;
template <class E>
using BracedStart = typename StartOfSystem<E>::Type;
template <class E>
using InBraces = std::type_identity_t<Braces<BracedStart<E>, Model<E>::fault>>;

template <class S>
concept SolverState = Shape<S>::size > 0 || is_refused<S>;

template <SolverState State, class E>
Problem problem_for(const E& equation, const LayerCounts& layers = {}) {
  constexpr Purpose purpose =
      Shape<State>::is_complex ? Purpose::solve_complex : Purpose::solve_real;
  Problem problem = Model<E>::template problem<purpose>(equation);
  if (!layers.empty()) problem.set_layers(layers);
  return problem;
}

template <SolverState State, class E, class Start>
Run start_run(const E& equation, const Start& start, const Options& options) {
  return {problem_for<State>(equation, layers_of(start)), erased(start), options};
}

template <class G, class State>
concept TriggerFor =
    std::convertible_to<std::invoke_result_t<G&, double, const State&>, double> &&
    !std::same_as<std::remove_cvref_t<std::invoke_result_t<G&, double, const State&>>, bool>;

/// Gives an observer the state in its proper type.
template <class State, class Callback, bool TakesState, class Trigger>
class TypedWatcher final : public Watcher {
 public:
  TypedWatcher(const Run& run, const Observer<Callback, TakesState, Trigger>& observer)
      : Watcher(observer.schedule),
        run_(run),
        callback_(observer.callback),
        trigger_(observer.trigger) {}

  [[nodiscard]] const Watcher* address() const { return this; }

  void begin(const RunInfo& info) const override {
    std::unwrap_reference_t<Callback>& target = callback_;
    if constexpr (requires { target.begin(info); }) target.begin(info);
  }

  [[nodiscard]] bool fire(double t) const override {
    if constexpr (!TakesState) {
      return goes_on(t);
    } else {
      static_assert(std::invocable<Callback&, double, const State&>,
                    "spin: an observer must take (double t, const State& state), where State is "
                    "complex if the problem is, and a std::array or std::tuple for a system; or "
                    "take const auto&");
      const State state = typed<State>(run_.state(), run_.layers());
      return goes_on(t, state);
    }
  }

  [[nodiscard]] double trigger(double t) const override {
    if constexpr (std::same_as<Trigger, NoTrigger>) {
      return 0;
    } else {
      static_assert(TriggerFor<Trigger, State>,
                    "spin: the g of when(g, callback) must take (double t, const State& state) and "
                    "return a real number that changes sign; for a > b, return a - b");
      const State state = typed<State>(run_.state(), run_.layers());
      return trigger_(t, state);
    }
  }

 private:
  [[nodiscard]] bool goes_on(const auto&... arguments) const {
    if constexpr (std::convertible_to<decltype(callback_(arguments...)), bool>) {
      return static_cast<bool>(callback_(arguments...));
    } else {
      callback_(arguments...);
      return true;
    }
  }

  const Run& run_;
  Callback& callback_;
  Trigger& trigger_;
};

template <class State, class Callback, bool TakesState, class Trigger>
TypedWatcher<State, Callback, TakesState, Trigger> watch(
    const Run& run, const Observer<Callback, TakesState, Trigger>& observer) {
  return {run, observer};
}

}  // namespace detail

/// A run that the caller drives: `Solver solver(equation, start, options)`. Use each solver from
/// one thread at a time. After an exception it still holds the last state that it reached.
template <detail::SolverState State>
class Solver {
 public:
  template <class E, class Start>
    requires detail::SolvableAs<E, Start, State>
  Solver(const E& equation, const Start& start, const Options& options)
      : run_(detail::start_run<State>(equation, start, options)) {}

  /// With the initial fields in braces.
  template <class E, std::size_t K>
  Solver(const E& equation, const Field<typename detail::Shape<State>::Value> (&start)[K],
         const Options& options)
      : Solver(equation, std::to_array(start), options) {}

  template <detail::OfSeveral E>
  Solver(const E& equation, const detail::InBraces<E>& braces, const Options& options)
      : Solver(equation, braces.start, options) {}

  /// One step: to the next t_start + k*dt, or as far as the tolerance allows.
  void step() { run_.step(); }

  /// Goes to exactly `t`, calling observers whose times lie from `time()` to `t`, both included.
  /// Returns false if one of them ended the run first.
  bool advance_to(double t, const detail::AnObserver auto&... observers) {
    return run_.advance_to(t, {detail::watch<State>(run_, observers).address()...});
  }

  /// Goes on from this state at the present time, at full order. An observer may call it.
  void set_state(const State& state) {
    run_.set_state(detail::erased(state), detail::layers_of(state));
  }

  /// Real fields can also be the state of a complex problem.
  template <std::same_as<typename detail::Shape<State>::template With<double>> RealState>
  void set_state(const RealState& state) {
    run_.set_state(detail::erased(state), detail::layers_of(state));
  }

  /// Goes on with this value from the present time, at full order. An observer may call it. If
  /// the value is refused, the solver stays as it was.
  template <detail::StatePart T>
  void set(const Input<T>& input, const std::type_identity_t<T>& value) {
    run_.set(*supply_of(input), detail::datum_of(value));
  }

  [[nodiscard]] double time() const { return run_.time(); }
  [[nodiscard]] State state() const { return detail::typed<State>(run_.state(), run_.layers()); }
  [[nodiscard]] Scheme scheme() const { return run_.scheme(); }
  [[nodiscard]] Report report() const { return run_.report(); }

  /// Replaces the file only once the new one is whole and on disk.
  void save_checkpoint(const std::string& path) const { run_.save_checkpoint(path); }

  /// Continues bit for bit. A checkpoint of another problem, or a damaged one, is refused, and
  /// the solver stays as it was.
  void load_checkpoint(const std::string& path) { run_.load_checkpoint(path); }

 private:
  detail::Run run_;
};

template <detail::Fault F, class State>
class Solver<detail::Refused<F, State>> : public Solver<State>, detail::Refused<F> {
 public:
  template <class E, class Start = State>
  Solver(const E&, const Start&, const Options&);
};

template <class E, class Start>
Solver(const E&, const Start&, const Options&) -> Solver<detail::StateOrRefusal<E, Start>>;

template <class E, Scalar T, std::size_t K>
Solver(const E&, const Field<T> (&)[K], const Options&)
    -> Solver<detail::StateOrRefusal<E, std::array<Field<T>, K>>>;

template <class E, std::size_t K>
Solver(const E&, const Field<std::complex<double>> (&)[K], const Options&)
    -> Solver<detail::StateOrRefusal<E, std::array<Field<std::complex<double>>, K>>>;

template <detail::OfSeveral E>
Solver(const E&, const detail::InBraces<E>&, const Options&)
    -> Solver<detail::StateOrRefusal<E, detail::BracedStart<E>>>;

/// Fails as a run would at its start, for its options or its memory, but needs no initial data. T
/// is the type of that data's values. `layers` has a count for each unknown, if any has layers.
template <Scalar T = double, class E>
  requires(detail::Model<E>::fault == detail::Fault::none)
void check_run(const E& equation, const Grid& grid, const Options& options,
               const std::vector<std::size_t>& layers = {}) {
  constexpr bool is_complex = detail::Model<E>::template is_complex<detail::is_complex<T>>;
  using State = Field<std::conditional_t<is_complex, std::complex<double>, double>>;
  detail::check_run(detail::problem_for<State>(equation, {layers.begin(), layers.end()}), grid,
                    options);
}

/// The state at exactly `options.t_end`, or where an observer ended the run.
template <class E, class Start>
detail::StateOrRefusal<E, Start> solve(const E& equation, const Start& start,
                                       const Options& options,
                                       const detail::AnObserver auto&... observers) {
  if constexpr (detail::Solvable<E, Start>) {
    using State = detail::StateOf<E, Start>;
    detail::check_end_time(options);
    detail::Run run = detail::start_run<State>(equation, start, options);
    run.finish({detail::watch<State>(run, observers).address()...});
    return detail::typed<State>(run.state(), run.layers());
  } else {
    return {};
  }
}

/// The same, with the initial fields in braces.
template <class E, Scalar T, std::size_t K>
detail::StateOrRefusal<E, std::array<Field<T>, K>> solve(
    const E& equation, const Field<T> (&start)[K], const Options& options,
    const detail::AnObserver auto&... observers) {
  return solve(equation, std::to_array(start), options, observers...);
}

/// The same, where the braces hold vector fields or numbers.
template <detail::OfSeveral E>
detail::StateOrRefusal<E, detail::BracedStart<E>> solve(
    const E& equation, const detail::InBraces<E>& braces, const Options& options,
    const detail::AnObserver auto&... observers) {
  return solve(equation, braces.start, options, observers...);
}

/// The same, where only some of the fields are complex.
template <class E, std::size_t K>
detail::StateOrRefusal<E, std::array<Field<std::complex<double>>, K>> solve(
    const E& equation, const Field<std::complex<double>> (&start)[K], const Options& options,
    const detail::AnObserver auto&... observers) {
  return solve(equation, std::to_array(start), options, observers...);
}

}  // namespace spin

// A refused result still unpacks, so that `auto [a, b] = solve(...)` adds no second error.
template <spin::detail::Fault F, class T, std::size_t K>
struct std::tuple_size<spin::detail::Refused<F, std::array<T, K>>>
    : std::tuple_size<std::array<T, K>> {};

template <std::size_t I, spin::detail::Fault F, class T, std::size_t K>
struct std::tuple_element<I, spin::detail::Refused<F, std::array<T, K>>> : std::type_identity<T> {};

template <spin::detail::Fault F, class... T>
struct std::tuple_size<spin::detail::Refused<F, std::tuple<T...>>>
    : std::tuple_size<std::tuple<T...>> {};

template <std::size_t I, spin::detail::Fault F, class... T>
struct std::tuple_element<I, spin::detail::Refused<F, std::tuple<T...>>>
    : std::tuple_element<I, std::tuple<T...>> {};
