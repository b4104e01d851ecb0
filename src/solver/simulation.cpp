#include "solver/simulation.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>

#include "dsl/layer_counts.hpp"
#include "dsl/supply.hpp"
#include "solver/wisdom.hpp"
#include "spectral/version.hpp"

namespace spin::detail {
namespace {

// The data in time has a kink or a jump at each of its knots.
std::vector<Knots> stops_of(const Discretisation& problem, const Options& options) {
  std::vector<double> times = switching_times(problem);
  times.insert(times.end(), options.stops.begin(), options.stops.end());
  std::sort(times.begin(), times.end());
  std::vector<Knots> stops{Knots(std::make_shared<const std::vector<double>>(std::move(times)))};
  for (const auto& series : problem.unrolled->supplies.series) {
    if (series) stops.push_back(series->knots());
  }
  return stops;
}

std::vector<std::string> names_of(const WrittenEquation& written) {
  std::vector<std::string> names;
  for (const Side& side : written.sides) names.push_back(side.name);
  return names;
}

bool has_same_values(const Datum& a, const Datum& b, const Ranks& ranks) {
  const auto are_equal = [](const SharedValues& f, const SharedValues& g) {
    return std::ranges::equal(f->data.span(), g->data.span());
  };
  return ranks.max(a.numbers == b.numbers && std::ranges::equal(a.fields, b.fields, are_equal)
                       ? 0
                       : 1) == 0;
}

}  // namespace

// Brings the report up to date at the end of a scope, however it ends.
class Simulation::Accounting {
 public:
  explicit Accounting(Simulation& simulation) : run_(simulation) {}
  Accounting(const Accounting&) = delete;
  Accounting& operator=(const Accounting&) = delete;

  ~Accounting() {
    Report& report = run_.report_;
    report.seconds +=
        std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
    if (run_.driver_) run_.driver_->count_steps();
    const Effort& effort = run_.dynamics_.effort;
    report.evaluations = effort.evaluations;
    report.solves = effort.solves;
    report.iterations = effort.iterations;
    if (run_.options_.report != nullptr) *run_.options_.report = report;
  }

 private:
  Simulation& run_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

Simulation::Simulation(const Problem& problem, std::span<const SharedValues> start,
                       const Options& options, std::optional<double> origin) try
    : options_(options),
      plan_(make_plan(problem, grid_of_layers(*problem.written(), start), options)),
      has_wisdom_(
          options.wisdom.empty() ||
          load_wisdom(options.wisdom, layout_of(plan_.problem->grid), plan_.dynamics.planning)),
      dynamics_(plan_.problem, plan_.dynamics),
      clock_(origin.value_or(options.t_start), stops_of(*plan_.problem, options)),
      warnings_(options_.on_warning, report_.warnings, ranks(), options_.monitors) {
  const Accounting accounting(*this);
  report_.scheme = plan_.scheme;
  if (!has_wisdom_) {
    warnings_.give(warning_text(
        "the wisdom in '", options.wisdom,
        "' is for another FFTW, CPU or use of threads, so new plans are made",
        options.timed_planning ? ", and replace it" : "; to replace it, set timed_planning"));
  }
  driver_ = options.tolerance > 0 ? make_adaptive_driver(context()) : make_fixed_driver(context());
  driver_->jump_to(options.t_start);
  driver_->set_state(start);
} catch (const NotFinite&) {
  fail_as_not_finite();
}

const std::vector<SharedValues>& Simulation::state() {
  const Modes& u = peek_time_ ? *peeked_ : driver_->state();
  if (!has_version(u, version_of_values_, dynamics_.layout())) {
    const Accounting accounting(*this);
    values_.clear();  // which may free their memory first
    values_ = dynamics_.synthesise(u);
    version_of_values_ = u.version();
  }
  return values_;
}

void require_same_layers(const LayerCounts& expected, const LayerCounts& given, const char* what,
                         std::span<const std::string> names) {
  for (size_t i = 0; i < expected.size(); ++i) {
    if (given[i] == expected[i]) continue;
    fail(what, " has ", layers_text(given[i].value_or(1)), " of ",
         names.empty() ? text("unknown ", i) : names[i], ", but the start had ",
         expected[i].value_or(1), "; give it the same layers");
  }
}

void Simulation::set(const Supply& input, const Datum& value) {
  const Accounting accounting(*this);
  if (peek_time_) fail("the g of when(g, callback) cannot set an input; do that in the callback");
  ranks().require_same(input.name, "input to set");
  const size_t place = place_of_input(written().supplies, input, "set");
  std::vector<Datum> values = inputs();
  ranks().agree([&] {
    const std::string what = text("the new value of ", input.name);
    check_datum(value, what, &dynamics_.grid());
    if (value.layers != values[place].layers)
      fail(what, " has ", layers_text(value.layers), ", but its first had ", values[place].layers,
           "; give it the same layers");
  });
  if (has_same_values(value, values[place], ranks())) return;
  values[place] = value;
  renew(std::move(values));
  driver_->go_on_afresh();
  driver_->schemes().report(time());
}

void Simulation::renew(std::vector<Datum> values) try {
  Plan plan = replan(plan_, std::move(values), options_);
  dynamics_.renew(plan.problem, plan.dynamics.filtered_steps);
  std::unique_ptr<Method> method;
  try {
    if (!keeps_method(plan_, plan)) method = kind_of(plan.scheme).make(dynamics_, plan.method);
  } catch (...) {
    dynamics_.renew(plan_.problem, plan_.dynamics.filtered_steps);
    throw;
  }
  std::swap(plan_, plan);  // the old one lives until all that refers to it has been replaced
  clock_ = Clock(clock_.t_start, stops_of(*plan_.problem, options_));
  driver_->schemes().renew(std::move(method));
  driver_->after_renewal();
} catch (const NotFinite&) {
  fail_as_not_finite();
}

void Simulation::set_state(std::span<const SharedValues> fields, const LayerCounts& layers) {
  const Accounting accounting(*this);
  require_same_layers(written().layers, layers, "the new state", names_of(written()));
  if (peek_time_) fail("the g of when(g, callback) cannot set the state; do that in the callback");
  if (dynamics_.problem().spatial > 0)
    require_same_grid(dynamics_.grid(), grid_of_layers(written(), fields));
  driver_->set_state(fields);
}

void Simulation::jump_to(double t, std::span<const SharedValues> fields) {
  const Accounting accounting(*this);
  driver_->jump_to(t);
  driver_->set_state(fields);
}

void Simulation::step() {
  const Accounting accounting(*this);
  for (const auto& series : plan_.problem->unrolled->supplies.series) {
    if (!series || !(time() > series->last_time() || same_time(time(), series->last_time())))
      continue;
    fail("the run cannot step on from t = ", time(), ", where the data of ", series->name(),
         " ends; give more data, or a period");
  }
  const double end = options_.t_end;
  driver_->set_end(end > time() && !same_time(end, time()) ? end : HUGE_VAL);
  driver_->step();
}

void Simulation::aim_at(double t_end) {
  const Accounting accounting(*this);
  require_data(*plan_.problem, t_end, "the run would end at");
  driver_->set_end(t_end);
  driver_->prepare_leg();
}

bool Simulation::approach(double target) {
  const Accounting accounting(*this);
  return driver_->approach(target);
}

void Simulation::look() {
  if (has_version(driver_->state(), version_looked_at_, dynamics_.layout())) return;
  const Accounting accounting(*this);
  driver_->look();
  version_looked_at_ = driver_->state().version();
}

void Simulation::mark() {
  const Variables variables = driver_->variables();
  mark_.numbers = variables.values();
  for (size_t i = 0; i < variables.arrays.size(); ++i) {
    if (i == mark_.arrays.size()) mark_.arrays.push_back(dynamics_.make_state());
    dynamics_.copy(*variables.arrays[i].value, mark_.arrays[i]);
  }
}

void Simulation::rewind() {
  const Accounting accounting(*this);
  driver_->variables().exchange(mark_);
  driver_->after_rewind();
  std::erase_if(report_.switches, [&](double t) { return t > time(); });
  report_.scheme = driver_->schemes().scheme();
}

void Simulation::peek(double t, FunctionRef<void()> see) {
  {
    const Accounting accounting(*this);
    driver_->look_ahead(t, peeked_ ? *peeked_ : peeked_.emplace(dynamics_.make_state()));
  }
  peek_time_ = t;
  try {
    see();
  } catch (...) {
    peek_time_.reset();
    throw;
  }
  peek_time_.reset();
}

void Simulation::restore(const SnapshotSource& source) {
  const Accounting accounting(*this);
  std::vector<Datum> old = inputs(), saved = saved_inputs(context(), *driver_, source);
  if (saved == old) {
    restore_run(context(), *driver_, source);
  } else {
    mark();
    renew(std::move(saved));
    try {
      restore_run(context(), *driver_, source);
    } catch (...) {
      renew(std::move(old));
      rewind();
      throw;
    }
    mark_ = {};
  }
  report_.scheme = driver_->schemes().scheme();
}

RunInfo Simulation::info(double t_end) const {
  return {equation_text(written()),
          names_of(written()),
          to_string(report_.scheme),
          plan_.method.dt,
          options_.tolerance,
          t_start(),
          t_end,
          ranks().rank() == 0,
          options_.parameters,
          written().layers};
}

void Simulation::warn(const std::string& message) {
  const Accounting accounting(*this);
  warnings_.give(message);
}

}  // namespace spin::detail
