#include "adjoint/stored_run.hpp"

#include <algorithm>
#include <cmath>
#include <spin/solver/run.hpp>

#include "adjoint/roughness.hpp"
#include "dsl/layer_counts.hpp"

namespace spin::detail {
namespace {

constexpr double usual_bytes = 1e9;
// Half are for the states that are always kept. The rest must hold a stencil, and as many again.
constexpr long long least_stored_states = 4 * nodes_in_stencil;
// A stretch between two stops has at least this many intervals, for a whole stencil.
constexpr double least_intervals = nodes_in_stencil - 1;

// The estimate of the interpolation's error leaves out one node, and so is far above the error
// itself. It may be so many tolerances; or at a fixed step, what the monitor allows of one step.
constexpr double tolerances_in_roughness = 10, fixed_step_roughness = 1e-3;
// A run under a tolerance is repeated so often with its rough intervals cut, into so many parts at
// most, before the user is warned.
constexpr int most_repeats = 3;
constexpr double most_parts = 16;

// A second run lands on every node, so its steps are no longer than the first's. With a looser
// tolerance it needs no others.
constexpr double rerun_looseness = 8, loosest_tolerance = 0.1;

size_t capacity_for(const Options& options, const ErasedState& start, const Grid& grid,
                    bool is_complex) {
  if (options.stored_states != 0 && options.stored_states < least_stored_states)
    fail("stored_states = ", options.stored_states, " is too few; give at least ",
         least_stored_states, ", or 0 for as many as fit in 1 GB");
  ranks_of(grid).require_same(text(options.stored_states), "stored_states");
  if (options.stored_states != 0) return static_cast<size_t>(options.stored_states);
  const double bytes = static_cast<double>(start.size() * sizeof(double)) * grid.n() * grid.rows() *
                       (is_complex ? 2 : 1);
  return static_cast<size_t>(std::max<double>(least_stored_states, usual_bytes / bytes));
}

// Where a stretch from the present time must land. Noise has a kink at every step.
struct Stretch {
  Stretch(const Simulation& run, const std::vector<double>& landings) {
    const Options& options = run.options();
    const double first = run.time();
    double last = run.next_stop(options.t_end);
    if (run.problem().character.has_noise) {
      const auto lattice = [&](double steps) { return options.t_start + steps * options.dt; };
      const double near = std::round((first - options.t_start) / options.dt);
      const double next =
          lattice(lattice(near) > first && !run.same_time(lattice(near), first) ? near : near + 1);
      if (next < last && !run.same_time(next, last)) last = next;
    }
    keeps_steps = options.tolerance > 0 || last - first > (least_intervals + 1) * options.dt;
    for (int i = 1; i < least_intervals && (options.tolerance > 0 || !keeps_steps); ++i)
      targets.push_back(std::lerp(first, last, i / least_intervals));
    targets.insert(targets.end(), std::upper_bound(landings.begin(), landings.end(), first),
                   std::lower_bound(landings.begin(), landings.end(), last));
    std::sort(targets.begin(), targets.end());
    targets.push_back(last);
  }

  std::vector<double> targets;
  bool keeps_steps;  // as nodes, beside the targets
};

SharedValues blended(const std::vector<TimedDatum>& frames, std::span<const double> weights,
                     size_t place) {
  const Values& model = *frames[0].value->fields[place];
  const size_t size = model.layout().n * model.parts;
  return fill_rows(model.grid, model.parts, "the state", [&](GridRow row, double* to) {
    for (size_t k = 0; k < frames.size(); ++k) {
      const double* from = frames[k].value->fields[place]->data.data() + row.local * size;
      for (size_t i = 0; i < size; ++i) to[i] += weights[k] * from[i];
    }
  });
}

}  // namespace

void pass_on_warning(const Options& options, const Grid& grid, const std::string& message) {
  std::vector<std::string> kept;
  RunWarnings(options.on_warning, kept, ranks_of(grid)).give(message);
}

StoredRun::StoredRun(const Problem& problem, const ErasedState& start, const Options& options)
    : problem_(problem),
      options_(options),
      grid_(grid_of_layers(written(), start)),
      capacity_(capacity_for(options, start, grid_, written().is_complex)) {
  check_end_time(options);
  const bool adapts = options.tolerance > 0;
  const double allowed =
      adapts ? tolerances_in_roughness * options.tolerance : fixed_step_roughness;
  std::vector<double> landings;
  std::vector<std::string> warnings;
  for (int repeats = 0;; ++repeats) {
    const std::vector<double> errors = record(start, landings, warnings);
    const auto worst = std::max_element(errors.begin(), errors.end());
    if (worst == errors.end() || *worst <= allowed) break;
    if (!adapts || repeats == most_repeats) {
      if (options.monitors)
        warnings.push_back(
            warning_text("near t = ", nodes_.times[static_cast<size_t>(worst - errors.begin())],
                         " the solution changes too fast to be interpolated between the steps, "
                         "which may leave an error of ",
                         rounded(*worst, 1), " in its states and derivatives; ",
                         adapts ? "if the forcing jumps there, give the time in stops"
                                : "use a smaller dt, or set a tolerance"));
      break;
    }
    for (size_t i = 0; i < errors.size(); ++i) {
      if (errors[i] <= allowed) continue;
      const double parts =
          std::min(most_parts, std::ceil(2 * std::pow(errors[i] / allowed, 1 / least_intervals)));
      for (int k = 0; k <= parts; ++k)
        landings.push_back(std::lerp(nodes_.times[i], nodes_.times[i + 1], k / parts));
    }
    std::sort(landings.begin(), landings.end());
  }
  for (const std::string& message : warnings) pass_on_warning(options, grid_, message);
  if (options.report != nullptr) options.report->warnings = warnings;
  options_.report = nullptr;
}

// Returns the errors of interpolation. The warnings wait until it is known that this run is the
// last.
std::vector<double> StoredRun::record(const ErasedState& start, const std::vector<double>& landings,
                                      std::vector<std::string>& warnings) {
  Options options = options_;
  options.on_warning = [](const std::string&) {};
  kept_.clear();
  stride_ = 1;
  Simulation run(problem_, start, options);
  check_target(run, options.t_end);
  const double steps = options.tolerance > 0
                           ? least_stored_states
                           : (options.t_end - options.t_start) / options.dt + least_stored_states;
  require_arrays(
      run.problem(), grid_,
      std::min(steps, static_cast<double>(capacity_)) * static_cast<double>(run.problem().spatial),
      "keeping this run", "set a smaller stored_states, or use " + a_grid("smaller"));
  const Supplies& supplies = run.problem().unrolled->supplies;
  supply_layers_.clear();
  for (size_t i = 0; i < supplies.values.size(); ++i)
    supply_layers_.push_back(supplies.layers(i, options.t_start));

  std::vector<size_t> groups;
  for (const Side& side : run.problem().sides)
    groups.insert(groups.end(), side.is_vector ? 2 : 1, side.group);
  Roughness roughness(groups);
  nodes_ = {{}, {0}};
  const auto add_node = [&] {
    if (!nodes_.times.empty() && run.same_time(run.time(), nodes_.times.back())) {
      nodes_.times.back() = run.time();
      return;
    }
    roughness.add(run.state());
    keep(nodes_.times.size(), run.state());
    nodes_.times.push_back(run.time());
  };
  run.aim_at(options.t_end);
  add_node();
  while (run.time() < options.t_end) {
    const Stretch stretch(run, landings);
    for (const double target : stretch.targets) {
      while (run.time() < target) {
        run.approach(target);
        if (stretch.keeps_steps || run.time() == target) add_node();
      }
    }
    if (nodes_.breaks.back() + 1 < nodes_.times.size())
      nodes_.breaks.push_back(nodes_.times.size() - 1);
  }
  run.look();
  run.require_sound();
  kept_.try_emplace(nodes_.times.size() - 1, frame_of(run.state()));
  warnings = run.report().warnings;
  return roughness.errors(
      nodes_, options.tolerance > 0 ? options.absolute_tolerance / options.tolerance : 0);
}

// Once they have not all fitted, half of the room is left for the states between.
void StoredRun::keep(size_t node, const ErasedState& state) {
  if (node % stride_ == 0) kept_[node] = frame_of(state);
  while (kept_.size() + 1 > (stride_ == 1 ? capacity_ : capacity_ / 2)) {
    stride_ *= 2;
    std::erase_if(kept_, [&](const auto& entry) { return entry.first % stride_ != 0; });
  }
}

StoredRun::Frame StoredRun::frame_of(const ErasedState& state) const {
  std::vector<Datum> frame;
  auto at = state.begin();
  for (const Side& side : written().sides) {
    Datum& datum = frame.emplace_back(Datum{.layers = written().layers[side.group].value_or(1)});
    for (size_t i = 0; i < datum.layers * (side.is_vector ? 2 : 1); ++i, ++at)
      side.is_global ? datum.numbers.push_back(number_of(**at)) : datum.fields.push_back(*at);
  }
  return std::make_shared<const std::vector<Datum>>(std::move(frame));
}

ErasedState StoredRun::state_of(const std::vector<Datum>& frame) const {
  ErasedState state;
  for (const Datum& datum : frame) {
    for (const std::complex<double> number : datum.numbers)
      state.push_back(number_values(number, written().is_complex ? 2 : 1));
    state.insert(state.end(), datum.fields.begin(), datum.fields.end());
  }
  return state;
}

// What the reader has left behind is let go first. A step that fails can take it a little way back.
StoredRun::Frame StoredRun::frame(size_t node, const std::vector<size_t>& stencil,
                                  bool is_backwards) {
  if (const auto found = kept_.find(node); found != kept_.end()) return found->second;
  if (const auto found = passing_.find(node); found != passing_.end()) return found->second;
  const auto ends = std::minmax_element(stencil.begin(), stencil.end());
  std::erase_if(passing_, [&](const auto& entry) {
    return is_backwards ? entry.first > *ends.second : entry.first < *ends.first;
  });
  size_t from = std::prev(kept_.lower_bound(node))->first;
  if (const auto after = passing_.lower_bound(node); after != passing_.begin())
    from = std::max(from, std::prev(after)->first);
  run_again(from, node, is_backwards);
  return passing_.at(node);
}

// Going forwards it keeps as many more as there is room for. Going backwards it keeps all on the
// way if they fit, and otherwise spends half of the room on states to start from later.
void StoredRun::run_again(size_t from, size_t to, bool is_backwards) {
  const ErasedState start = state_of(*(kept_.contains(from) ? kept_ : passing_).at(from));
  while (!passing_.empty() && kept_.size() + passing_.size() >= capacity_)
    passing_.erase(passing_.begin());
  const size_t room = capacity_ - kept_.size() - passing_.size(),
               spacing = to - from <= room ? 1 : (to - from) / ((room + 1) / 2) + 1;
  const size_t first = is_backwards ? from + 1 : to;
  const size_t last = is_backwards ? to : std::min(to + room, kept_.upper_bound(to)->first) - 1;
  if (!rerun_) {
    Options options = options_;
    options.monitors = false;
    options.tolerance = std::min(rerun_looseness * options.tolerance, loosest_tolerance);
    rerun_ = std::make_unique<Simulation>(problem_, start, options);
  }
  rerun_->jump_to(nodes_.times[from], start);
  rerun_->aim_at(options_.t_end);
  for (size_t node = from + 1; node <= last; ++node) {
    while (rerun_->time() < nodes_.times[node]) rerun_->approach(nodes_.times[node]);
    if (node >= first && (!is_backwards || (last - node) % spacing == 0))
      passing_[node] = frame_of(rerun_->state());
  }
}

std::vector<TimedDatum> StoredRun::frames_near(size_t unknown, double t, bool is_backwards) {
  std::vector<size_t> stencil = nodes_.times.size() == 1
                                    ? std::vector<size_t>{0}
                                    : nodes_.stencil(nodes_.interval_of(t, is_backwards));
  is_backwards ? std::sort(stencil.rbegin(), stencil.rend())
               : std::sort(stencil.begin(), stencil.end());
  std::vector<TimedDatum> frames;
  for (const size_t node : stencil) {
    const Frame whole = frame(node, stencil, is_backwards);
    frames.push_back({nodes_.times[node], {whole, &(*whole)[unknown]}});
  }
  return frames;
}

ErasedState StoredRun::state(double t) {
  const auto at = std::lower_bound(nodes_.times.begin(), nodes_.times.end(), t);
  if (const auto node = static_cast<size_t>(at - nodes_.times.begin());
      at != nodes_.times.end() && *at == t)
    return state_of(*frame(node, {node}, true));
  std::vector<Datum> frame;
  for (const Side& side : written().sides) {
    const std::vector<TimedDatum> frames = frames_near(side.group, t, true);
    const std::vector<double> weights = lagrange(times_of(frames), t).weights;
    Datum& sum = frame.emplace_back();
    sum.numbers.resize(frames[0].value->numbers.size());
    for (size_t k = 0; k < frames.size(); ++k) {
      for (size_t i = 0; i < sum.numbers.size(); ++i)
        sum.numbers[i] += weights[k] * frames[k].value->numbers[i];
    }
    for (size_t place = 0; place < frames[0].value->fields.size(); ++place)
      sum.fields.push_back(blended(frames, weights, place));
  }
  return state_of(frame);
}

double StoredRun::checked_time(double t, const char* caller) const {
  const double first = options_.t_start, last = options_.t_end, within = std::clamp(t, first, last);
  ranks_of(grid_).require_same(exact(t), "times");
  if (t == within || Clock(first, {}).same(t, within)) return within;
  fail(caller, " was given t = ", exact(t), ", but the run is from ", exact(first), " to ",
       exact(last), "; give a time within it");
}

}  // namespace spin::detail
