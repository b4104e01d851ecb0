// What a checkpoint holds. These names, texts and numbers are part of its format.
#include "solver/checkpoints.hpp"

#include <cmath>

#include "solver/fingerprints.hpp"

namespace spin::detail {
namespace {

void add_fingerprints(Snapshot& snapshot, std::vector<Fingerprint>& prints) {
  for (size_t i = 0; i < prints.size(); ++i)
    snapshot.numbers.push_back({text("field", i + 1), &prints[i].value});
}

// The global unknowns of each array are stored as numbers. They get their values from it, or else
// give them to it.
class Globals {
 public:
  explicit Globals(Snapshot& snapshot) : snapshot_(snapshot) {
    for (const auto& array : snapshot.arrays) {
      size_t part = 0;
      for (const double value : numbers_of(*snapshot.layout, *array.value))
        snapshot.numbers.push_back(
            {text(array.name, "_global", ++part), &values_.emplace_back(value), 2});
    }
  }

  void put_back() const {
    auto value = values_.begin();
    for (const auto& array : snapshot_.arrays) {
      for (size_t i = 0; snapshot_.layout->my_panels.contains(0) && i < array.value->numbers(); ++i)
        *array.value->panel(0, array.value->parts() + i) = *value++;
    }
  }

 private:
  Snapshot& snapshot_;
  std::deque<double> values_;
};

std::string scheme_text(Scheme scheme, const Options& options) {
  std::string words = text(options.tolerance > 0 ? "adaptive " : "", to_string(scheme));
  const bool starts_with_cf = scheme == Scheme::imex_bdf4 && options.starter == Scheme::etdrk4_cf;
  if (starts_with_cf) words += " started by etdrk4_cf";
  if (starts_with_cf || scheme == Scheme::etdrk4_cf)
    words += text(" with ", options.cf_poles, " poles");
  if (scheme == Scheme::etdrk4_eig)
    words += text(" with ", options.contour_points, " contour points");
  return words;
}

std::vector<Named<std::string>> identity_of(const Context& run, Scheme scheme) {
  const Discretisation& problem = run.dynamics.problem();
  const Options& options = run.options;
  std::vector<Named<std::string>> texts{
      {"grid", text("n = ", problem.grid.n(), ", m = ", problem.grid.m())}};
  // These come before the equation, whose text would say less of a change.
  for (const Parameter& parameter : options.parameters)
    texts.push_back({"parameter_" + parameter.name(), parameter.value(), 1, true});
  std::vector<std::string> layers;
  for (const Side& side : problem.written->sides) {
    if (const LayerCount count = problem.written->layers[side.group])
      layers.push_back(text(*count, " of ", side.name));
  }
  if (!layers.empty()) texts.push_back({"layers", joined(layers), 3});
  const bool adapts = options.tolerance > 0;
  texts.insert(texts.end(),
               {{"equation", equation_text(*problem.written)},
                {"values", problem.is_complex ? "complex" : "real"},
                {"scheme", scheme_text(scheme, options)},
                {adapts ? "tolerance" : "dt", exact(adapts ? options.tolerance : options.dt)},
                {"dealias", options.dealias ? "on" : "off"}});
  return texts;
}

// Its numbers are in `numbers`, and its arrays are the driver's own.
Snapshot snapshot_of(const Context& run, Driver& driver, std::deque<double>& numbers) {
  const Variables variables = driver.variables();
  Snapshot snapshot{&run.dynamics.layout(),
                    identity_of(run, driver.schemes().usual_scheme()),
                    {},
                    variables.arrays};
  numbers = variables.values();
  for (size_t i = 0; i < numbers.size(); ++i)
    snapshot.numbers.push_back(
        {variables.numbers[i].name, &numbers[i], variables.numbers[i].since});
  return snapshot;
}

// The values of the inputs. They are written from these, or read into them.
void add_inputs(Snapshot& snapshot, const WrittenEquation& written, std::vector<Datum>& values) {
  for (size_t i = 0; i < values.size(); ++i) {
    if (!written.supplies[i]->is_input()) continue;
    auto* parts = reinterpret_cast<double*>(values[i].numbers.data());
    for (size_t k = 0; k < 2 * values[i].numbers.size(); ++k)
      snapshot.numbers.push_back({text("input", i + 1, "_", k + 1), parts + k, 3});
    for (size_t k = 0; k < values[i].fields.size(); ++k)
      snapshot.fields.push_back({text("input", i + 1, "_", k + 1), &values[i].fields[k], 3});
  }
}

// What an older format lacks is zero.
void take_up(const Context& run, Driver& driver, const SnapshotSource& source) {
  StoredVariables stored;
  Snapshot snapshot = snapshot_of(run, driver, stored.numbers);
  std::fill(stored.numbers.begin(), stored.numbers.end(), 0.0);
  for (auto& array : snapshot.arrays)
    array.value = &stored.arrays.emplace_back(run.dynamics.make_state());
  std::vector<Fingerprint> found = fingerprints_of(run.dynamics.problem(), {});
  add_fingerprints(snapshot, found);
  const Globals globals(snapshot);
  const int version = source.read(snapshot);
  globals.put_back();

  driver.variables().exchange(stored);
  try {
    require_same_prints(found, fingerprints_of(run.dynamics.problem(), driver.time()));
    driver.after_loading(version);
  } catch (...) {
    driver.variables().exchange(stored);
    throw;
  }
}

}  // namespace

void save_run(const Context& run, Driver& driver, FunctionRef<void(const Snapshot&)> write) {
  std::deque<double> numbers;
  Snapshot snapshot = snapshot_of(run, driver, numbers);
  std::vector<Fingerprint> prints = fingerprints_of(run.dynamics.problem(), driver.time());
  add_fingerprints(snapshot, prints);
  std::vector<Datum> inputs = run.dynamics.problem().unrolled->supplies.values;
  add_inputs(snapshot, *run.dynamics.problem().written, inputs);
  const Globals globals(snapshot);
  write(snapshot);
}

// They decide the scheme, which is therefore not compared yet.
std::vector<Datum> saved_inputs(const Context& run, Driver& driver, const SnapshotSource& source) {
  std::vector<Datum> values = run.dynamics.problem().unrolled->supplies.values;
  Snapshot snapshot{
      &run.dynamics.layout(), identity_of(run, driver.schemes().usual_scheme()), {}, {}};
  std::erase_if(snapshot.identity, [](const auto& entry) { return entry.name == "scheme"; });
  add_inputs(snapshot, *run.dynamics.problem().written, values);
  if (!snapshot.numbers.empty() || !snapshot.fields.empty()) source.read(snapshot);
  return values;
}

// An automatic run goes on in the scheme that wrote the checkpoint, if that is among its choices.
void restore_run(const Context& run, Driver& driver, const SnapshotSource& source) {
  Scheme scheme = driver.schemes().usual_scheme();
  const std::string saved = run.plan.choices.size() > 1 ? source.identity("scheme") : "";
  for (const Scheme choice : run.plan.choices) {
    if (scheme_text(choice, run.options) == saved) scheme = choice;
  }
  if (scheme == driver.schemes().usual_scheme()) return take_up(run, driver, source);
  std::unique_ptr<Method> method = kind_of(scheme).make(run.dynamics, run.plan.method);
  driver.schemes().exchange(scheme, method);
  try {
    take_up(run, driver, source);
  } catch (...) {
    driver.schemes().exchange(scheme, method);
    throw;
  }
}

}  // namespace spin::detail
