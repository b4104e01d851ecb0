// Entering an equation.
#include <algorithm>
#include <cmath>

#include "dsl/written.hpp"
#include "field/values.hpp"
#include "support/message.hpp"

namespace spin::detail {
namespace {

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
  size_t place = 0;
  for (const auto& [id, given, kind] : unknowns) {
    const std::string name = given != nullptr     ? given
                             : id >= 0 && id <= 2 ? std::string(1, "uvw"[id])
                                                  : text("u", id);
    for (const Side& side : graph.sides) {
      if (side.name == name)
        fail("two unknowns are named '", name, "'; give each a name of its own");
    }
    graph.sides.push_back(
        {name, 0, 0, place, kind == StateKind::vector, kind == StateKind::global});
    place += kind == StateKind::vector ? 2 : 1;
  }
  for (const bool globals : {false, true}) {
    graph.spatial = graph.unknowns;
    for (Side& side : graph.sides) {
      if (side.is_global != globals) continue;
      side.unknown = side.first = graph.unknowns;
      for (size_t part = 0; part < (side.is_vector ? 2U : 1U); ++part)
        graph.add({globals ? TermKind::global : TermKind::unknown,
                   {},
                   Term::Index{graph.unknowns++, is_complex}});
    }
  }
  for (Side& side : graph.sides) {
    if (side.is_vector)
      side.unknown = graph.add({TermKind::vector_unknown, {side.first, side.first + 1}});
  }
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

TermId Problem::by_degree(const DegreeFunction& function, TermId operand) {
  const double s = function.parameter.real();
  if (function.kind == DegreeFunction::Kind::frac_lap && !(s > 0 && std::isfinite(s)))
    fail("frac_lap was given s = ", s, "; give a finite, positive power, or use by_degree");
  if (function.kind == DegreeFunction::Kind::helmholtz) check_helmholtz_shift(function.parameter);
  std::vector<DegreeFunction>& all = written_->functions;
  const auto is_same = [&](const DegreeFunction& known) {
    return known.kind == function.kind && known.parameter == function.parameter &&
           known.identity == function.identity && known.is_complex == function.is_complex;
  };
  const auto index =
      static_cast<size_t>(std::find_if(all.begin(), all.end(), is_same) - all.begin());
  if (index == all.size()) all.push_back(function);
  return written_->add({TermKind::by_degree, {operand}, Term::Index{index, function.is_complex}});
}

void Problem::set_equations(std::initializer_list<SplitSide> sides) {
  for (size_t i = 0; i < sides.size(); ++i) {
    Side& side = written_->sides[i];
    side.linear = sides.begin()[i].linear;
    side.rest = sides.begin()[i].rest;
    if (side.is_vector) require_vector(*written_, side.rest);
  }
  written_->linear = multiply_out(*written_);
  prepare_text(*written_);
}

void Problem::set_layers(const LayerCounts& layers) { written_->layers = layers; }

void Problem::set_kernel(const Kernel* kernel) { written_->kernel.reset(kernel); }

}  // namespace spin::detail
