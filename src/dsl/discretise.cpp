#include "dsl/discretise.hpp"

#include <algorithm>
#include <boost/container_hash/hash.hpp>

#include "analysis/random_modes.hpp"
#include "dsl/discretiser.hpp"
#include "field/values.hpp"
#include "support/message.hpp"

namespace spin::detail {
namespace {

// `functions` are those of an earlier discretisation, if they still hold.
Computation on_grid(const Unrolled& unrolled, const Kernel* kernel, const Grid& grid,
                    std::shared_ptr<DegreeFunctions> functions = {}) {
  for (const Term& term : unrolled.terms) {
    if (term.kind == TermKind::field) require_same_grid(grid, term.get<SharedValues>()->grid);
    if (term.kind == TermKind::noise)
      checked_degree(grid, term.get<Term::Noise>().wavelength, "noise");
  }
  if (!functions)
    functions = std::make_shared<DegreeFunctions>(unrolled.functions, layout_of(grid));
  Computation result{unrolled, functions, kernel};
  if (kernel != nullptr) result.kernel_leaves = unrolled.kernel_leaves;
  return result;
}

// The numbers that the equation's text leaves out.
void require_same_numbers(const WrittenEquation& written, const Supplies& supplies,
                          const Ranks& ranks) {
  if (ranks.size() == 1) return;
  std::string words;
  for (const LayerCount layers : written.layers) words += text(layers.value_or(1), " ");
  for (const Datum& datum : supplies.values) {
    for (const std::complex<double> number : datum.numbers) words += exact(number) + " ";
  }
  const auto add_digest = [&](const std::vector<double>& list) {
    words += text(boost::hash_value(list), " ");
  };
  for (const SharedSupply& supply : written.supplies) add_digest(supply->times);
  for (const auto& matrix : written.matrices) add_digest(matrix->entries);
  ranks.require_same(words, "layers, inputs or times of data");
}

bool depends_on(const Graph& graph, TermId id, TermId unknown) {
  const auto& operands = graph.terms[id].operands;
  return id == unknown || std::any_of(operands.begin(), operands.end(), [&](TermId operand) {
           return depends_on(graph, operand, unknown);
         });
}

// A wave is unstable if one of its two restoring terms is implicit and the other is not, as with
// grad(h) and div(h*U).
// The layers of an unknown count as one.
class HalfWaves {
 public:
  HalfWaves(const WrittenEquation& written, const Unrolled& unrolled)
      : written_(written), unrolled_(unrolled) {
    for (const LinearTerm& term : unrolled.linear)
      links_.emplace(as_written(term.row), as_written(term.column));
  }

  [[nodiscard]] bool has(const LinearTerm& term) const {
    const size_t row = as_written(term.row), column = as_written(term.column);
    return !links_.contains({column, row}) &&
           depends_on(written_, written_.side_of(column).rest, written_.side_of(row).unknown);
  }

 private:
  [[nodiscard]] size_t as_written(size_t unknown) const {
    const Side& side = unrolled_.side_of(unknown);
    return written_.sides[side.group].first + unknown - side.first;
  }

  const WrittenEquation& written_;
  const Unrolled& unrolled_;
  std::set<std::pair<size_t, size_t>> links_;
};

// `waves` are the restoring terms that join N, by row.
std::vector<TermId> roots_of(Computation& problem, Discretiser& discretiser,
                             const std::vector<Form>& waves) {
  std::vector<TermId> roots(problem.unknowns);
  // A fused kernel writes in the order of the sides. A program goes a layer at a time.
  std::vector<Side> sides = problem.sides;
  if (problem.kernel == nullptr)
    std::stable_sort(sides.begin(), sides.end(),
                     [](const Side& a, const Side& b) { return a.layer < b.layer; });
  for (const Side& side : sides) {
    const size_t i = side.first;
    if (side.is_vector) {
      const VectorForm form = discretiser.vector_form(side.rest);
      roots[i] = modes_of(problem, form.curl + waves[i]);
      roots[i + 1] = modes_of(problem, form.div + waves[i + 1]);
    } else if (side.is_global) {
      roots[i] = discretiser.scalar(side.rest);
    } else if (problem.kernel != nullptr) {  // it writes an output for each, even if two are equal
      roots[i] = problem.add({TermKind::staged, {side.rest}, Term::Index{i}});
    } else {
      roots[i] = modes_of(problem, discretiser.form(side.rest) + waves[i]);
    }
  }
  return roots;
}

// `problem` comes with the unrolled terms alone.
SharedDiscretisation complete(Discretisation problem) {
  const HalfWaves half_waves(*problem.written, *problem.unrolled);
  Discretiser discretiser(problem, Fluxes::as_written), expander(problem, Fluxes::expanded);
  std::vector<Form> waves(problem.unknowns);
  for (LinearTerm term : problem.unrolled->linear) {
    if (is_restoring(problem, term) && (problem.are_waves_explicit || half_waves.has(term))) {
      waves[term.row] =
          std::move(waves[term.row]) + term.value * discretiser.restoring_form(term.column);
      continue;
    }
    if (!term.factors.empty()) term.g = &problem.functions->table(term.factors);
    problem.linear.push_back(term);
  }
  for (Form& wave : waves) {
    if (problem.has_layers()) wave = condensed(problem, wave);
  }
  problem.shown.resize(problem.unknowns);
  for (const Side& side : problem.sides) {
    const Pair values = side.is_vector ? discretiser.vector(side.unknown) : Pair{side.unknown, 0};
    problem.shown[side.first] = values.east;
    if (side.is_vector) problem.shown[side.first + 1] = values.north;
  }
  problem.roots = roots_of(problem, discretiser, waves);
  const std::vector<TermId> expanded_roots = roots_of(problem, expander, waves);
  problem.find_live_terms();
  if (expanded_roots != problem.roots) {
    Computation& expanded = problem.with_fluxes_expanded.emplace(problem);
    expanded.roots = expanded_roots;
    expanded.find_live_terms();
  }
  problem.character = character_of(problem);
  return std::make_shared<const Discretisation>(std::move(problem));
}

}  // namespace

std::span<const LinearTerm> Discretisation::row(size_t unknown) const {
  const auto from = [&](size_t first) {
    return std::partition_point(linear.begin(), linear.end(),
                                [&](const LinearTerm& term) { return term.row < first; });
  };
  return {from(unknown), from(unknown + 1)};
}

double Discretisation::implicit_order(size_t unknown) const {
  double order = 0;
  for (const LinearTerm& term : row(unknown)) {
    if (term.column == unknown) order = std::max(order, term.order());
  }
  return order;
}

bool is_restoring(const Graph& graph, const LinearTerm& term) {
  const bool to_vector = graph.is_of_vector(term.row);
  return to_vector != graph.is_of_vector(term.column) && term.power == (to_vector ? 1 : 0) &&
         term.factors.empty();
}

SharedDiscretisation discretise(const Problem& problem, const Grid& grid, double t) {
  const std::shared_ptr<const WrittenEquation> written = problem.written();
  ranks_of(grid).require_same(equation_text(*written), "equation");
  Supplies supplies(*written, grid);
  require_same_numbers(*written, supplies, ranks_of(grid));
  const auto unrolled = std::make_shared<const Unrolled>(unroll(*written, std::move(supplies), t));
  return complete({on_grid(*unrolled, written->kernel.get(), grid), grid, written, unrolled});
}

SharedDiscretisation with_inputs(const Discretisation& problem, std::vector<Datum> values) {
  const Unrolled& old = *problem.unrolled;
  Supplies supplies = old.supplies;
  supplies.values = std::move(values);
  require_same_numbers(*problem.written, supplies, ranks_of(problem.grid));
  const auto unrolled =
      std::make_shared<const Unrolled>(unroll(*problem.written, std::move(supplies), 0));
  const bool keeps_functions = std::equal(
      old.functions.begin(), old.functions.end(), unrolled->functions.begin(),
      [](const DegreeFunction& a, const DegreeFunction& b) { return a.parameter == b.parameter; });
  return complete(
      {on_grid(*unrolled, problem.kernel, problem.grid,
               keeps_functions ? problem.functions : nullptr),
       problem.grid, problem.written, unrolled,
       problem.are_waves_explicit && keeps_functions && unrolled->linear == old.linear});
}

SharedDiscretisation with_explicit_waves(const Discretisation& problem) {
  return complete({on_grid(*problem.unrolled, problem.kernel, problem.grid, problem.functions),
                   problem.grid, problem.written, problem.unrolled, true});
}

Computation discretise_sample(const Problem& problem, TermId term, const Grid& grid) {
  const WrittenEquation& written = *problem.written();
  const Unrolled unrolled = unroll(written, Supplies(written, grid), 0, term);
  Computation result = on_grid(unrolled, nullptr, grid);
  Discretiser discretiser(result, Fluxes::as_written);
  for (const TermId layer : unrolled.sampled) {
    if (written.traits[term].is_vector) {
      const auto [east, north] = discretiser.vector(layer);
      result.sampled.insert(result.sampled.end(), {east, north});
    } else {
      result.sampled.push_back(discretiser.scalar(layer));
    }
  }
  result.find_live_terms();
  return result;
}

}  // namespace spin::detail
