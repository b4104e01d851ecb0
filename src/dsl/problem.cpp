// Entering an equation.
#include <algorithm>
#include <cmath>

#include "dsl/supply.hpp"
#include "dsl/written.hpp"
#include "field/values.hpp"
#include "support/message.hpp"

namespace spin::detail {
namespace {

// Its place among the equation's supplies. An Input is known by its name, and a `by_layer` by its
// values.
size_t enter_supply(WrittenEquation& written, const SharedSupply& supply) {
  const std::string& name = supply->name;
  for (size_t i = 0; i < written.supplies.size(); ++i) {
    const Supply& known = *written.supplies[i];
    if (&known == supply.get()) return i;
    if (known.name != name || known.is_in_time() || supply->is_in_time()) continue;
    if (known.type == supply->type && known.value == supply->value) return i;
    if (known.is_input())
      fail("two different inputs are named '", name,
           "'; use one of them, or give each its own name");
  }
  const auto has_name = [&](const Side& side) { return side.name == name; };
  if (name == "x" || name == "y" || name == "z" || name == "t" ||
      std::any_of(written.sides.begin(), written.sides.end(), has_name))
    fail("an input is named '", name, "', as is an unknown or a coordinate; give it another name");
  written.supplies.push_back(supply);
  return written.supplies.size() - 1;
}

void require_vector(const Graph& graph, TermId id) {
  const auto value = graph.value(id);
  if (!value || *value == 0.0) return;
  fail("the number ", exact(*value),
       " is where a vector belongs; only 0 can stand for one, so write tangent(a, b, c) or another "
       "vector");
}

}  // namespace

Problem::Problem(bool is_complex, std::initializer_list<UnknownName> unknowns)
    : written_(std::make_shared<WrittenEquation>()) {
  Graph& graph = *written_;
  graph.is_complex = is_complex;
  written_->layers.resize(unknowns.size());
  for (const auto& [id, given, kind] : unknowns) {
    const std::string name = given != nullptr     ? given
                             : id >= 0 && id <= 2 ? std::string(1, "uvw"[id])
                                                  : text("u", id);
    for (const Side& side : graph.sides) {
      if (side.name == name)
        fail("two unknowns are named '", name, "'; give each a name of its own");
    }
    graph.sides.push_back(
        {name, 0, 0, 0, kind == StateKind::vector, kind == StateKind::global, graph.sides.size()});
  }
  graph.add_unknowns();
}

TermId Problem::unknown(size_t position) const { return written_->sides[position].unknown; }
TermId Problem::number(std::complex<double> value) { return written_->number(value); }

TermId Problem::coordinate(Coordinate which) {
  return written_->add({which == Coordinate::t ? TermKind::time : TermKind::coordinate, {}, which});
}

TermId Problem::field(const SharedValues& values) {
  return written_->add({TermKind::field, {}, values});
}

TermId Problem::vector_field(const SharedValues& east, const SharedValues& north) {
  return written_->add({TermKind::vector_field, {field(east), field(north)}});
}

TermId Problem::noise(double wavelength, std::uint64_t seed) {
  return written_->add({TermKind::noise, {}, Term::Noise{wavelength, seed}});
}

TermId Problem::call(TermKind kind, std::initializer_list<TermId> operands,
                     unsigned complex_operands) {
  return call(kind, operands, operation_of(kind).loop(complex_operands));
}

TermId Problem::call(TermKind kind, std::initializer_list<TermId> operands,
                     const PointFunction& function) {
  const TermId id = written_->add({kind, operands, function});
  if (kind == TermKind::where && written_->traits[id].is_vector) {
    for (const size_t branch : {1U, 2U}) require_vector(*written_, operands.begin()[branch]);
  }
  return id;
}

TermId Problem::apply(TermKind kind, std::initializer_list<TermId> operands) {
  return written_->add({kind, operands});
}

TermId Problem::by_degree(const DegreeFunction& given, TermId operand) {
  DegreeFunction function = given;
  if (function.input) {
    function.input = written_->supplies[enter_supply(*written_, function.input)];
  } else {
    check_parameter(function);
  }
  std::vector<DegreeFunction>& all = written_->functions;
  const auto is_same = [&](const DegreeFunction& known) {
    return known.kind == function.kind && known.parameter == function.parameter &&
           known.identity == function.identity && known.is_complex == function.is_complex &&
           known.input == function.input;
  };
  const auto index =
      static_cast<size_t>(std::find_if(all.begin(), all.end(), is_same) - all.begin());
  if (index == all.size()) all.push_back(function);
  return written_->add({TermKind::by_degree, {operand}, Term::Index{index, function.is_complex}});
}

TermId Problem::supplied(const SharedSupply& supply) {
  return written_->add(
      {TermKind::supplied,
       {},
       Term::Supplied{enter_supply(*written_, supply), supply->type, supply->is_in_time()}});
}

TermId Problem::layer(TermId operand, long long k) {
  if (k < 0) fail("layer was given k = ", k, "; count the layers from 0");
  return written_->add({TermKind::layer, {operand}, Term::Index{static_cast<size_t>(k)}});
}

TermId Problem::with_matrix(TermKind kind, const std::shared_ptr<const LayerMatrix>& matrix,
                            TermId operand) {
  auto& all = written_->matrices;
  size_t index = 0;
  while (index < all.size() && all[index] != matrix && *all[index] != *matrix) ++index;
  if (index == all.size()) {
    for (size_t at = 0; at < matrix->entries.size(); ++at) {
      if (!std::isfinite(matrix->entries[at]))
        fail("entry (", at / matrix->columns, ", ", at % matrix->columns, ") of the matrix of ",
             operation_of(kind).name, " is ", matrix->entries[at], "; give finite entries");
    }
    all.push_back(matrix);
  }
  return written_->add({kind, {operand}, Term::Index{index}});
}

void Problem::set_equations(std::initializer_list<SplitSide> sides) {
  for (size_t i = 0; i < sides.size(); ++i) {
    Side& side = written_->sides[i];
    side.whole = sides.begin()[i].whole;
    side.linear = sides.begin()[i].linear;
    side.rest = sides.begin()[i].rest;
    if (side.is_vector) require_vector(*written_, side.rest);
  }
  prepare_text(*written_);
}

void Problem::set_layers(const LayerCounts& layers) {
  const std::vector<Side>& sides = written_->sides;
  if (layers.size() != sides.size())
    fail("there are ", layers.size(), " counts of layers for ", sides.size(),
         " unknowns; give one for each");
  for (size_t i = 0; i < layers.size(); ++i)
    check_layer_count(layers[i].value_or(1), text("the state of ", sides[i].name));
  written_->layers = layers;
}

const Grid& grid_in(const Problem& problem) {
  const WrittenEquation& written = *problem.written();
  for (const SharedSupply& supply : written.supplies) {
    if (!supply->value.fields.empty()) return supply->value.fields[0]->grid;
  }
  const auto is_field = [](const Term& term) { return term.kind == TermKind::field; };
  return std::find_if(written.terms.begin(), written.terms.end(), is_field)
      ->get<SharedValues>()
      ->grid;
}

void Problem::set_kernel(const Kernel* kernel) { written_->kernel.reset(kernel); }

}  // namespace spin::detail
