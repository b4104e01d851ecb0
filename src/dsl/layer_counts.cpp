#include "dsl/layer_counts.hpp"

#include <algorithm>

#include "dsl/supply.hpp"
#include "field/values.hpp"
#include "support/message.hpp"

namespace spin::detail {
namespace {

class LayerCounter {
 public:
  LayerCounter(const WrittenEquation& written, std::span<const size_t> of_supplies)
      : counts(written.terms.size()), written_(written), of_supplies_(of_supplies) {}

  size_t of(TermId id) { return counts[id] != 0 ? counts[id] : counts[id] = count(id); }

  std::vector<size_t> counts;  // 0 until found
  std::string where;           // such as "in the equation of u, "
  // The split can leave an `across` or a `layer` with an operand that has lost its layers.
  bool is_half = false;

 private:
  size_t count(TermId id) {
    const Term& term = written_.terms[id];
    if (id < written_.unknowns) return written_.layers[written_.side_of(id).group].value_or(1);
    if (term.kind == TermKind::supplied) return of_supplies_[term.get<Term::Supplied>().index];
    if (term.kind == TermKind::layer) return of_layer(term);
    if (term.kind == TermKind::across || term.kind == TermKind::layered_helmholtz)
      return of_matrix(term);
    TermId deepest = id;
    size_t layers = 1;
    for (const TermId operand : term.operands) {
      if (of(operand) == 1) continue;
      if (layers != 1 && layers != of(operand))
        fail(where, has(deepest), ", but ", has(operand),
             "; give both the same number, or relate them with across or layer");
      deepest = operand;
      layers = of(operand);
    }
    return layers;
  }

  // A single layer serves for all. But for an unknown, that is more likely a start without layers.
  bool serves_for_all(TermId id) {
    return of(id) == 1 && (is_half || !written_.traits[id].has_unknown);
  }

  size_t of_layer(const Term& term) {
    const TermId operand = term.operands[0];
    const size_t k = term.get<Term::Index>().index;
    if (k >= of(operand) && !serves_for_all(operand))
      fail(where, "layer ", k, " is asked for, but ", has(operand), "; count them from 0");
    return 1;
  }

  size_t of_matrix(const Term& term) {
    const TermId operand = term.operands[0];
    const LayerMatrix& matrix = *written_.matrices[term.get<Term::Index>().index];
    const std::string what = text(where, "the matrix of ", term.operation().name, " is ",
                                  matrix.rows, " by ", matrix.columns);
    if (matrix.entries.empty() || std::max(matrix.rows, matrix.columns) > most_layers)
      fail(what, "; give it from 1 to ", most_layers, " rows and columns");
    if (term.kind == TermKind::layered_helmholtz && matrix.rows != matrix.columns)
      fail(what, "; give a square one");
    if (matrix.columns != of(operand) && !serves_for_all(operand))
      fail(what, ", but ", has(operand), "; give it a column for each layer");
    return matrix.rows;
  }

  std::string has(TermId id) {
    return text(term_words(written_, id), " has ", layers_text(of(id)));
  }

  const WrittenEquation& written_;
  std::span<const size_t> of_supplies_;
};

}  // namespace

const Grid& grid_of_layers(const WrittenEquation& written, std::span<const SharedValues> state) {
  const SharedValues* at = state.data();
  for (const Side& side : written.sides) {
    const Grid& first = (*at)->grid;
    for (size_t k = 0; k < written.layers[side.group].value_or(1);
         ++k, at += side.is_vector ? 2 : 1) {
      if ((*at)->grid != first)
        fail("layer ", k, " of ", side.name, " is on ", grid_text((*at)->grid), ", but layer 0 on ",
             grid_text(first), "; bring them to one with resample(field, grid)");
    }
  }
  return grid_of_state(state);
}

std::vector<size_t> count_layers(const WrittenEquation& written,
                                 std::span<const size_t> of_supplies,
                                 std::optional<TermId> sampled) {
  LayerCounter counter(written, of_supplies);
  if (sampled) counter.of(*sampled);
  for (const Side& side : written.sides) {
    counter.where = text("in the equation of ", side.name, ", ");
    const size_t own = counter.of(side.unknown), right = counter.of(side.whole);
    if (right != 1 && right != own)
      fail("the right-hand side of ", side.name, " has ", layers_text(right),
           ", but its state has ", own, "; start from a std::vector of ", right,
           ", or change the count with across or layer");
  }
  counter.is_half = true;
  for (const Side& side : written.sides) {
    for (const TermId half : {side.linear, side.rest}) counter.of(half);
  }
  return counter.counts;
}

}  // namespace spin::detail
