// Reverse differentiation. The *weight* of a term is what multiplies its change in Re inner(λ, δF).
// It has the term's layers, and is a number if the term is the same all over the sphere.
#include "adjoint/adjoint_equation.hpp"

#include <cmath>

#include "adjoint/about_run.hpp"

namespace spin::detail {
namespace {

using Z = std::complex<double>;

LayerMatrix transposed(const LayerMatrix& matrix) {
  LayerMatrix result{matrix.columns, matrix.rows};
  for (size_t j = 0; j < matrix.columns; ++j) {
    for (size_t i = 0; i < matrix.rows; ++i)
      result.entries.push_back(matrix.entries[i * matrix.columns + j]);
  }
  return result;
}

// With the value of its input, if it has one, since that cannot change.
DegreeFunction conjugated(DegreeFunction function) {
  if (const SharedSupply input = std::exchange(function.input, {}))
    function.parameter = input->value.numbers[0];
  function.parameter = std::conj(function.parameter);
  if (function.call == nullptr || !function.is_complex) return function;
  function.callable = std::make_shared<const DegreeFunction>(function);
  function.call = [](const void* inner, double x) {
    const auto& given = *static_cast<const DegreeFunction*>(inner);
    return std::conj(given.call(given.callable.get(), x));
  };
  return function;
}

// The derivative of (-Δ)ˢ in s.
DegreeFunction slope_of_power(double s) {
  const auto call = [](const void* power, double l) -> Z {
    return l > 0 ? std::log(l * (l + 1)) * std::pow(l * (l + 1), *static_cast<const double*>(power))
                 : 0;
  };
  return {.kind = DegreeFunction::Kind::by_degree,
          .call = call,
          .callable = std::make_shared<const double>(s)};
}

// The x, y or z of a vector.
TermId cartesian_part(AboutRun& about, TermId vector, size_t k) {
  std::vector<TermId> unit(3, about.algebra().number(0));
  unit[k] = about.algebra().number(1);
  return about.apply(TermKind::dot, {about.apply(TermKind::tangent, unit), vector});
}

// The x of each layer, then the y, and then the z. As layers of one unknown they share a scale, so
// one that is mere rounding does not hold the steps back.
TermId cartesian_layers(AboutRun& about, TermId vector, size_t layers) {
  TermId sum = about.algebra().number(0);
  for (size_t axis = 0; axis < 3; ++axis) {
    LayerMatrix place{3 * layers, layers, std::vector(3 * layers * layers, 0.0)};
    for (size_t k = 0; k < layers; ++k) place.entries[(axis * layers + k) * layers + k] = 1;
    sum = about.algebra().plus(
        sum, about.with_matrix(TermKind::across, place, cartesian_part(about, vector, axis)));
  }
  return sum;
}

class ReverseMode {
 public:
  explicit ReverseMode(AboutRun& about)
      : about_(about), graph_(about.equation()), c_(about.algebra()) {}

  // Where a weight comes from, if that is not a term.
  struct Origin {
    bool is_uniform;
    size_t layers;
  };

  // A term that serves all points, or all layers, gets the sum over them.
  void give(TermId to, TermId weight, Origin from) {
    if (graph_.is_zero(weight) || !is_active(to)) return;
    if (about_.layers(to) == 1 && from.layers > 1)
      weight = about_.with_matrix(TermKind::across, {1, from.layers, std::vector(from.layers, 1.0)},
                                  weight);
    if (graph_.traits[to].is_uniform && !from.is_uniform)
      weight = about_.apply(TermKind::integral, {weight});
    add_to(open_, to, weight);
  }

  // Takes the weights down to the leaves. A term comes after its operands, so each is whole in its
  // turn.
  void run() {
    while (!open_.empty()) {
      const auto [id, weight] = *open_.rbegin();
      open_.erase(id);
      if (const auto unknown = about_.unknown_at(id)) {
        add_to(of_unknowns, *unknown, weight);
      } else if (const auto input = about_.input_at(id)) {
        add_to(of_inputs, *input, weight);
      } else {
        graph_.terms[id].is_call() ? through_call(id, weight) : through_operator(id, weight);
      }
    }
  }

  std::map<size_t, TermId> of_unknowns, of_inputs;

 private:
  bool is_active(TermId id) { return about_.has_state(id) || !about_.inputs_in(id).empty(); }
  Origin origin_of(TermId id) { return {graph_.traits[id].is_uniform, about_.layers(id)}; }

  void add_to(std::map<size_t, TermId>& sums, size_t key, TermId weight) {
    const auto [entry, is_new] = sums.try_emplace(key, weight);
    if (!is_new) entry->second = c_.plus(entry->second, weight);
  }

  // conj(a) b, where two vectors give their dot product.
  TermId paired(TermId a, TermId b) {
    if (graph_.traits[a].is_vector && graph_.traits[b].is_vector)
      return about_.apply(TermKind::dot, {c_.conj(a), b});
    return c_.times(c_.conj(a), b);
  }

  void through_call(TermId id, TermId weight) {
    const TermId zero = c_.number(0);
    if (const auto choice = about_.choice(id)) {
      give(choice->taken, c_.where(choice->condition, weight, zero), origin_of(id));
      give(choice->other, c_.where(choice->condition, zero, weight), origin_of(id));
      return;
    }
    const std::vector<TermId> operands = graph_.terms[id].operands;
    for (size_t k = 0; k < operands.size(); ++k) {
      if (!is_active(operands[k])) continue;
      const auto [plain, conjugate] = about_.slope(id, k);
      const TermId first = paired(plain, weight);
      give(operands[k],
           graph_.is_zero(conjugate) ? first : c_.plus(first, c_.times(conjugate, c_.conj(weight))),
           origin_of(id));
    }
  }

  void through_operator(TermId id, TermId weight) {
    const Term term = graph_.terms[id];
    const TermId a = term.operands[0];
    if (term.kind == TermKind::mean || term.kind == TermKind::integral) {
      const double factor = term.kind == TermKind::mean ? 1 / (4 * pi) : 1;
      return give(a, c_.scaled(factor, weight), {false, about_.layers(id)});
    }
    if (term.kind == TermKind::across || term.kind == TermKind::layered_helmholtz) {
      const LayerMatrix matrix = transposed(*graph_.matrices[term.get<Term::Index>().index]);
      return give(a, about_.with_matrix(term.kind, matrix, weight),
                  {graph_.traits[id].is_uniform, matrix.rows});
    }
    if (const auto input = about_.parameter_of(id))
      add_to(of_inputs, *input, by_parameter(id, weight));
    for (size_t k = 0; k < term.operands.size(); ++k) {
      if (is_active(term.operands[k]))
        give(term.operands[k], transpose(term, k, weight), origin_of(id));
    }
  }

  TermId transpose(const Term& term, size_t k, TermId weight) {
    const TermId zero = c_.number(0);
    switch (term.kind) {
      case TermKind::dot:
        return paired(term.operands[1 - k], weight);
      case TermKind::tangent:
        return cartesian_part(about_, weight, k);
      case TermKind::east_north:
        return about_.apply(k == 0 ? TermKind::east : TermKind::north, {weight});
      case TermKind::east:
        return about_.apply(TermKind::east_north, {weight, zero});
      case TermKind::north:
        return about_.apply(TermKind::east_north, {zero, weight});
      case TermKind::by_degree:
        return about_.by_degree(conjugated(graph_.functions[term.get<Term::Index>().index]),
                                weight);
      case TermKind::layer: {
        const size_t layers = about_.layers(term.operands[0]);
        LayerMatrix column{layers, 1, std::vector(layers, 0.0)};
        column.entries[std::min(term.get<Term::Index>().index, layers - 1)] = 1;
        return about_.with_matrix(TermKind::across, column, weight);
      }
      default:
        const Operation::Transpose& rule = term.operation().transpose;
        for (auto kind = rule.operators.rbegin(); kind != rule.operators.rend(); ++kind)
          weight = about_.apply(*kind, {weight});
        return c_.scaled(rule.sign, weight);
    }
  }

  // The derivative of (Δ + c)⁻¹ in c is minus its square.
  TermId by_parameter(TermId id, TermId weight) {
    Term term = graph_.terms[id];
    const DegreeFunction function = graph_.functions[term.get<Term::Index>().index];
    const TermId a = std::exchange(term.operands[0], id);
    const TermId slope =
        function.kind == DegreeFunction::Kind::helmholtz
            ? c_.scaled(-1, graph_.add(term))
            : about_.by_degree(slope_of_power(function.input->value.numbers[0].real()), a);
    const size_t layers = about_.layers(id);
    return about_.apply(TermKind::integral,
                        {about_.with_matrix(TermKind::across, {1, layers, std::vector(layers, 1.0)},
                                            paired(slope, weight))});
  }

  AboutRun& about_;
  WrittenEquation& graph_;
  CoefficientAlgebra& c_;
  std::map<TermId, TermId> open_;
};

std::vector<AboutRun::Unknown> gradient_unknowns(const WrittenEquation& written) {
  std::vector<AboutRun::Unknown> unknowns;
  for (const SharedSupply& supply : written.supplies) {
    if (!supply->is_input()) continue;
    const std::string name = "the gradient in " + supply->name;
    const size_t layers = supply->value.layers;
    if (supply->type.kind == StateKind::vector) {
      unknowns.push_back({name, StateKind::scalar, 3 * layers});
    } else {
      unknowns.push_back(
          {name, supply->type.kind, supply->type.is_layered ? layers : LayerCount()});
    }
  }
  return unknowns;
}

}  // namespace

// The linear parts are transposed by themselves, which gives the new linear parts.
AdjointEquation adjoint_equation(StoredRun& run, double origin) {
  const WrittenEquation& written = run.written();
  AboutRun about(run, origin, gradient_unknowns(written));
  std::vector<Side>& sides = about.equation().sides;
  ReverseMode reverse(about);
  for (TermId Side::* half : {&Side::linear, &Side::rest}) {
    for (const Side& side : written.sides)
      reverse.give(about.copy(side.*half), sides[side.group].unknown,
                   {side.is_global, written.layers[side.group].value_or(1)});
    reverse.run();
    for (const auto& [unknown, weight] : std::exchange(reverse.of_unknowns, {}))
      sides[unknown].*half = weight;
  }

  auto side = sides.begin() + static_cast<std::ptrdiff_t>(written.sides.size());
  for (size_t i = 0; i < written.supplies.size(); ++i) {
    const Supply& supply = *written.supplies[i];
    if (!supply.is_input()) continue;
    TermId& rate = side++->rest;
    if (!reverse.of_inputs.contains(i)) continue;
    rate = reverse.of_inputs[i];
    if (supply.type.kind == StateKind::vector)
      rate = cartesian_layers(about, rate, supply.value.layers);
    if (!supply.type.is_complex) rate = about.algebra().real(rate);
  }

  std::set<size_t> in_switches;
  for (TermId id = 0; id < written.terms.size(); ++id) {
    if (!is_switch(written.terms[id])) continue;
    const std::set<size_t>& inputs = about.inputs_in(about.copy(id));
    const Traits& traits = written.traits[id];
    if (!traits.is_uniform || traits.changes()) in_switches.insert(inputs.begin(), inputs.end());
  }
  return {about.problem(), in_switches};
}

}  // namespace spin::detail
