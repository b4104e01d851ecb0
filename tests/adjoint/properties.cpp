// For random equations, the tangent, the adjoint and differences of whole runs must all agree.
#include <cstdlib>

#include "adjoint/random_equation.hpp"

using namespace random_equation;

namespace {

using RealState = std::tuple<Layers, spin::VectorField, double>;
using ComplexState = std::tuple<std::vector<Field<Z>>, Field<Z>, Z>;

RealState random_state(std::uint64_t seed, RealState*) {
  return {{gentle(seed), gentle(seed + 1)}, gentle_flow(seed + 2), std::sin(seed) / 2};
}

ComplexState random_state(std::uint64_t seed, ComplexState*) {
  const auto field = [&](std::uint64_t k) {
    return gentle(seed + k) + 1i * gentle(seed + k + 700);
  };
  return {{field(0), field(1)}, field(2), Z(std::sin(seed), std::cos(seed)) / 2.0};
}

// Errors, relative to the sizes of the weight and of the change.
struct Errors {
  double transpose, tangent, inputs;
};

template <class State>
struct Trial {
  static constexpr bool is_complex = std::same_as<State, ComplexState>;
  static constexpr double h = 1e-3;

  explicit Trial(std::uint64_t seed, double end = 0.15) : seed(seed), end(end) {}

  // Of fourth order, from runs that are far more accurate than the one on trial.
  State difference(const State& along, const Inputs& by) const {
    State sum = spin::linear_combination(0, start, 0, start);
    for (const auto& [step, weight] :
         {std::pair{h, 8.0}, {-h, -8.0}, {2 * h, -1.0}, {-2 * h, 1.0}}) {
      Run run(Maker(seed, is_complex, spin::linear_combination(1, values, step, by)).problem,
              erased(spin::linear_combination(1, start, step, along)),
              {.t_end = end, .dt = 0.005, .scheme = Scheme::ark4, .monitors = false});
      run.finish({});
      sum = spin::linear_combination(1, sum, weight / (12 * h),
                                     typed<State>(run.state(), run.layers()));
    }
    return sum;
  }

  [[nodiscard]] Errors errors(Options options) const {
    options.t_end = end;
    options.monitors = false;
    const AnyTrajectory run(Maker(seed, is_complex, values).problem, erased(start), options);
    const auto tangent = typed<State>(run.tangent(any_state(direction)), run.layers());
    const spin::Gradient<State> gradient(run.adjoint({end}, {any_state(weight)}), run.layers());
    const Z shift =
        is_complex ? gradient.of(spin::Input("shift", Z())) : gradient.of(spin::Input("shift", 0));
    const Inputs of_inputs{gradient.of(spin::Input("gain", 0)), shift,
                           gradient.of(spin::Input("source", Layers(1))),
                           gradient.of(spin::Input("flow", spin::VectorField())),
                           gradient.of(spin::Input("rates", std::vector{0.0}))};
    const auto dot = [](const auto& a, const auto& b) { return std::real(spin::inner(a, b)); };
    const auto size = [&](const auto& a) { return std::sqrt(dot(a, a)); };
    return {
        std::abs(dot(gradient.start, direction) - dot(weight, tangent)) / size(weight) /
            size(tangent),
        size(spin::linear_combination(1, tangent, -1, by_start)) / size(tangent),
        std::abs(dot(of_inputs, change) - dot(weight, by_inputs)) / size(weight) / size(by_inputs)};
  }

  std::uint64_t seed;
  double end;
  State start = random_state(10 * seed, static_cast<State*>(nullptr)),
        direction = random_state(10 * seed + 3, &start),
        weight = random_state(10 * seed + 6, &start);
  Inputs values = inputs(seed, is_complex), change = inputs(seed + 77, is_complex);
  State by_start = difference(direction, spin::linear_combination(0, change, 0, change));
  State by_inputs = difference(spin::linear_combination(0, start, 0, start), change);
};

template <class State>
void check_trial(std::uint64_t seed) {
  constexpr double tolerance = 1e-7;
  CAPTURE(seed);
  INFO(Maker(seed, Trial<State>::is_complex, inputs(seed, Trial<State>::is_complex))
           .problem.describe());
  const Errors errors = Trial<State>(seed).errors(
      {.tolerance = tolerance, .scheme = seed % 5 == 0 ? Scheme::rosenbrock4 : Scheme::automatic});
  CHECK(errors.transpose < 100 * tolerance);
  CHECK(errors.tangent < 100 * tolerance);
  CHECK(errors.inputs < 100 * tolerance);
}

void check_seeds(std::uint64_t first, std::uint64_t count) {
  for (std::uint64_t seed = first; seed < first + count; ++seed)
    CHECK_NOTHROW((seed % 2 == 0 ? check_trial<RealState> : check_trial<ComplexState>)(seed));
}

constexpr std::uint64_t slow_seeds = 60;

}  // namespace

TEST_CASE("the derivatives of random equations agree with each other and with differences") {
  check_seeds(1, 4);
}

// SPIN_FIRST_SEED and SPIN_SEEDS ask for others.
TEST_CASE("so do those of equations from every operation [slow]") {
  const auto setting = [](const char* name, std::uint64_t usual) {
    const char* words = std::getenv(name);
    return words != nullptr ? std::stoull(words) : usual;
  };
  check_seeds(setting("SPIN_FIRST_SEED", 5), setting("SPIN_SEEDS", slow_seeds - 4));
}

TEST_CASE("those equations have every operation") {
  std::set<K> seen;
  for (std::uint64_t seed = 1; seed <= slow_seeds; ++seed) {
    const Maker maker(seed, seed % 2 == 1, inputs(seed, seed % 2 == 1));
    for (const Term& term : maker.problem.written()->terms) seen.insert(term.kind);
  }
  // These have no derivative, or have tests of their own.
  seen.insert({K::floor, K::sign, K::at_most, K::greater, K::at_least, K::both, K::either,
               K::opposite, K::callable, K::noise, K::field, K::vector_field});
  for (int kind = 0; kind < static_cast<int>(K::slot); ++kind)
    CHECK_MESSAGE(seen.contains(K{kind}), std::string(operation_of(K{kind}).name));
}

TEST_CASE("at a fixed step, the derivatives of random equations converge at fourth order") {
  const auto check = [](const auto& trial) {
    CAPTURE(trial.seed);
    const Errors coarse = trial.errors({.dt = 0.24, .scheme = Scheme::ark4}),
                 fine = trial.errors({.dt = 0.06, .scheme = Scheme::ark4});
    CHECK(std::log2(coarse.tangent / fine.tangent) / 2 > 3.3);
    CHECK(std::log2((coarse.transpose + coarse.inputs) / (fine.transpose + fine.inputs)) / 2 > 3.3);
  };
  check(Trial<RealState>(2, 1.2));
  check(Trial<ComplexState>(3, 1.2));
}
