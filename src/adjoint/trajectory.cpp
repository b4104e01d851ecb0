// The runs of the tangent and the adjoint equations.
#include <algorithm>
#include <cmath>
#include <numeric>
#include <spin/adjoint/trajectory.hpp>
#include <spin/dsl/functions.hpp>
#include <spin/field/inner.hpp>

#include "adjoint/about_run.hpp"
#include "adjoint/adjoint_equation.hpp"
#include "adjoint/tangent_equation.hpp"
#include "dsl/layer_counts.hpp"
#include "dsl/supply.hpp"

namespace spin::detail {
namespace {

// Under a tolerance, a step takes in at most so many of the run's own, so that it passes over no
// short event in them.
constexpr size_t most_nodes_in_step = 8;

void require_state_of(const StoredRun& run, const AnyState& state, const char* what) {
  std::vector<std::string> names;
  for (const Side& side : run.written().sides) names.push_back(side.name);
  require_same_layers(run.written().layers, state.layers, what, names);
  for (const SharedValues& values : state.values) {
    if (!values->is_number && values->grid != run.grid())
      fail(what, " is on ", grid_text(values->grid), ", but the run on ", grid_text(run.grid()),
           "; bring it there with resample(field, grid)");
  }
}

enum class Way { forwards, backwards };

// Says which run a message of spin's is from.
std::string labelled(Way way, const std::string& message, const std::string& opening) {
  return text(
      opening,
      way == Way::forwards ? "in the tangent, " : "in the adjoint, whose t is minus the run's, ",
      message.substr(opening.size()));
}

Options options_for(const StoredRun& run, Way way) {
  Options options = run.options();
  options.stops.clear();           // the stored run brings them
  options.absolute_tolerance = 0;  // it is in the units of the run's state
  options.on_warning = [way, handler = options.on_warning](const std::string& message) {
    const std::string words = labelled(way, message, warning_text());
    handler ? handler(words) : send_warning(words);
  };
  return options;
}

void warn_of_switches(const StoredRun& run) {
  const WrittenEquation& written = run.written();
  for (TermId id = 0; id < written.terms.size(); ++id) {
    if (!is_switch(written.terms[id]) || !written.traits[id].has_unknown) continue;
    return pass_on_warning(
        run.options(), run.grid(),
        warning_text("the derivatives leave out how the switch ", term_words(written, id),
                     " moves with the state, so they are wrong if the right-hand side jumps there; "
                     "smooth it, as with tanh, or write a mere kink with min, max or abs"));
  }
}

void advance(Simulation& derived, const Nodes& nodes, Way way, double target) try {
  const double sign = way == Way::forwards ? 1 : -1;
  while (derived.time() < target) {
    double landing = target;
    if (derived.options().tolerance > 0 && nodes.times.size() > 1) {
      const size_t at = nodes.interval_of(sign * derived.time(), sign < 0);
      const size_t far = sign > 0 ? std::min(at + most_nodes_in_step, nodes.times.size() - 1)
                                  : at + 1 - std::min(at + 1, most_nodes_in_step);
      if (sign * nodes.times[far] < target && !derived.same_time(sign * nodes.times[far], target))
        landing = sign * nodes.times[far];
    }
    derived.approach(landing);
  }
  derived.look();
  derived.require_sound();
} catch (const BlowUp& error) {
  throw BlowUp(labelled(way, error.what(), "spin: "),
               way == Way::forwards ? error.time() : -error.time());
}

SharedValues real_part(const SharedValues& values) {
  if (values->parts == 1) return values;
  if (values->is_number) return number_values(number_of(*values).real(), 1);
  return shared_values(real(Field<std::complex<double>>(values)));
}

// From the unknowns that follow the run's in the adjoint's state.
std::vector<InputGradient> input_gradients(const WrittenEquation& written,
                                           const std::set<size_t>& in_switches,
                                           const SharedValues* at) {
  std::vector<InputGradient> gradients;
  for (size_t i = 0; i < written.supplies.size(); ++i) {
    const SharedSupply& input = written.supplies[i];
    if (!input->is_input()) continue;
    InputGradient& gradient = gradients.emplace_back(InputGradient{input});
    gradient.moves_switch = in_switches.contains(i);
    const size_t layers = input->value.layers;
    const bool is_vector = input->type.kind == StateKind::vector;
    for (size_t k = 0; k < layers; ++k) {
      const auto part = [&](size_t axis) {
        return Field<double>(real_part(at[axis * layers + k]));
      };
      if (is_vector) {
        Shape<VectorField>::append(from_cartesian({part(0), part(1), part(2)}), gradient.value);
      } else {
        gradient.value.push_back(input->type.is_complex ? at[k] : real_part(at[k]));
      }
    }
    at += (is_vector ? 3 : 1) * layers;
  }
  return gradients;
}

ErasedState zero_state(const WrittenEquation& equation, const Grid& grid) {
  const size_t parts = equation.is_complex ? 2 : 1;
  const SharedValues field = std::make_shared<const Values>(grid, parts),
                     number = number_values(0, parts);
  ErasedState state;
  for (const Side& side : equation.sides)
    state.insert(state.end(), equation.layers[side.group].value_or(1) * (side.is_vector ? 2 : 1),
                 side.is_global ? number : field);
  return state;
}

}  // namespace

const InputGradient& gradient_in(const std::vector<InputGradient>& all, const Supply& input) {
  std::vector<SharedSupply> inputs;
  inputs.reserve(all.size());
  for (const InputGradient& gradient : all) inputs.push_back(gradient.input);
  const InputGradient& found = all[place_of_input(inputs, input, "gradient.of")];
  if (found.moves_switch)
    fail("there is no gradient in ", input.name,
         ", since it moves a switch, whose jump the adjoint does not follow; smooth the switch, as "
         "with tanh");
  return found;
}

AnyTrajectory::AnyTrajectory(const Problem& problem, const ErasedState& start,
                             const Options& options)
    : run_(std::make_shared<StoredRun>(problem, start, options)) {}

const LayerCounts& AnyTrajectory::layers() const { return run_->written().layers; }

double AnyTrajectory::t_end() const { return run_->options().t_end; }

ErasedState AnyTrajectory::state(double t) const {
  const StoredRun::Reading reading(*run_);
  return run_->state(run_->checked_time(t, "state"));
}

ErasedState AnyTrajectory::tangent(const AnyState& direction) const {
  const StoredRun::Reading reading(*run_);
  require_state_of(*run_, direction, "the direction");
  warn_of_switches(*run_);
  Simulation derived(tangent_equation(*run_), direction.values, options_for(*run_, Way::forwards));
  derived.aim_at(t_end());
  advance(derived, run_->nodes(), Way::forwards, t_end());
  return derived.state();
}

// The adjoint starts at the latest time, and jumps by each weight as it passes it. Its fixed steps
// are the run's own, so that they meet the stored states and have the same noise.
ErasedGradient AnyTrajectory::adjoint(const std::vector<double>& times,
                                      const std::vector<AnyState>& weights) const {
  const StoredRun::Reading reading(*run_);
  if (times.size() != weights.size() || times.empty())
    fail("adjoint was given ", times.size(), " times and ", weights.size(),
         " weights; give at least one weight, and a time for each");
  std::multimap<double, const AnyState*> jumps;  // by reversed time
  for (size_t k = 0; k < times.size(); ++k) {
    require_state_of(*run_, weights[k], "a weight");
    jumps.emplace(-run_->checked_time(times[k], "adjoint"), &weights[k]);
  }
  warn_of_switches(*run_);

  Options options = options_for(*run_, Way::backwards);
  const double t_start = options.t_start, latest = -jumps.begin()->first;
  options.t_start = -latest;
  options.t_end = -t_start;
  double origin = options.t_start;
  if (options.tolerance == 0) {
    const auto lattice = [&](double steps) { return t_start + steps * options.dt; };
    const double near = std::round((latest - t_start) / options.dt);
    origin = -lattice(lattice(near) >= latest || Clock(t_start, {}).same(lattice(near), latest)
                          ? near
                          : near + 1);
  }
  const AdjointEquation adjoint = adjoint_equation(*run_, origin);
  const WrittenEquation& equation = *adjoint.problem.written();

  ErasedState state = zero_state(equation, run_->grid());
  std::optional<Simulation> derived;
  for (auto jump = jumps.begin(); jump != jumps.end();) {
    const double s = jump->first;
    for (; jump != jumps.end() && jump->first == s; ++jump) {
      AnyState own = *jump->second;
      std::copy_n(state.begin(), own.values.size(), own.values.begin());
      const ErasedState sum = combine_states(1, own, 1, *jump->second, false);
      std::copy(sum.begin(), sum.end(), state.begin());
    }
    if (s == options.t_end) break;
    derived ? derived->set_state(state, equation.layers)
            : void(derived.emplace(adjoint.problem, state, options, origin));
    derived->aim_at(options.t_end);
    advance(*derived, run_->nodes(), Way::backwards,
            jump != jumps.end() ? jump->first : options.t_end);
    state = derived->state();
  }
  const size_t own = weights[0].values.size();
  std::vector<InputGradient> inputs =
      input_gradients(run_->written(), adjoint.in_switches, state.data() + own);
  state.resize(own);
  return {state, inputs};
}

}  // namespace spin::detail
