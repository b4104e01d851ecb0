#include "dsl/unroll.hpp"

#include <algorithm>

#include "dsl/algebra.hpp"
#include "dsl/layer_counts.hpp"
#include "dsl/mix.hpp"
#include "dsl/supply.hpp"
#include "dsl/vertical_modes.hpp"
#include "support/message.hpp"

namespace spin::detail {
namespace {

using Z = std::complex<double>;

// The real or the imaginary part of (Δ + c)⁻¹.
template <bool IsImaginary>
DegreeFunction part_of_resolvent(Z c) {
  const auto call = [](const void* shift, double l) -> Z {
    const Z value = 1.0 / (*static_cast<const Z*>(shift) - l * (l + 1));
    return IsImaginary ? value.imag() : value.real();
  };
  return {.kind = DegreeFunction::Kind::by_degree,
          .call = call,
          .callable = std::make_shared<const Z>(c)};
}

// Terms are added one layer after another, so that a kernel finishes with each before the next.
class Unroller {
 public:
  Unroller(const WrittenEquation& written, std::vector<size_t> counts, Unrolled& result)
      : written_(written), counts_(std::move(counts)), result_(result), terms_(counts_.size()) {
    for (const Side& side : written.sides) {
      for (const Side& layer : result.sides) {
        if (layer.group == side.group) terms_[side.unknown].emplace_back(layer.unknown);
      }
    }
    for (const Term& term : written.terms) is_constant_.push_back(is_constant(term));
  }

  [[nodiscard]] size_t layers(TermId id) const { return counts_[id]; }

  // A term's last layer stands for any later one.
  TermId at(TermId id, size_t layer) {
    layer = std::min(layer, counts_[id] - 1);
    terms_[id].resize(counts_[id]);
    if (!terms_[id][layer]) terms_[id][layer] = new_term(id, layer);
    return *terms_[id][layer];
  }

  void add_leaves(TermId id, size_t layer, std::map<TermId, TermId>& leaves) {
    const Term& term = written_.terms[id];
    if (!term.is_call()) leaves[id] = at(id, layer);
    for (const TermId operand : term.operands) add_leaves(operand, layer, leaves);
  }

 private:
  [[nodiscard]] bool is_constant(const Term& term) const {
    if (const auto* given = std::get_if<Term::Supplied>(&term.detail))
      return given->type.kind == StateKind::global && !given->is_in_time;
    if (!term.is_call() && term.kind != TermKind::layer && term.kind != TermKind::across)
      return term.kind == TermKind::number;
    return std::all_of(term.operands.begin(), term.operands.end(),
                       [&](TermId operand) -> bool { return is_constant_[operand]; });
  }

  // Only the result has to be finite, and not a branch that `where` passes over.
  [[nodiscard]] Z constant(TermId id, size_t layer) const {
    const Term& term = written_.terms[id];
    if (const auto value = written_.value(id)) return *value;
    if (term.kind == TermKind::layer)
      return constant(term.operands[0], term.get<Term::Index>().index);
    if (term.kind == TermKind::across) {
      const LayerMatrix& matrix = matrix_of(term);
      const double* row = &matrix.entries[std::min(layer, matrix.rows - 1) * matrix.columns];
      Z sum = 0;
      for (size_t j = 0; j < matrix.columns; ++j) sum += row[j] * constant(term.operands[0], j);
      return sum;
    }
    if (term.kind == TermKind::supplied) {
      const std::vector<Z>& numbers =
          result_.supplies.values[term.get<Term::Supplied>().index].numbers;
      return numbers[std::min(layer, numbers.size() - 1)];
    }
    std::vector<Z> operands;
    for (const TermId operand : term.operands) operands.push_back(constant(operand, layer));
    return term.get<PointFunction>()(operands.data());
  }

  TermId new_term(TermId id, size_t layer) {
    Term term = written_.terms[id];
    if (is_constant_[id]) return result_.number(constant(id, layer));
    switch (term.kind) {
      case TermKind::supplied:
        return supplied(term.get<Term::Supplied>(), layer);
      case TermKind::layer:
        return at(term.operands[0], term.get<Term::Index>().index);
      case TermKind::across:
        return product(matrix_of(term), layer, [&](size_t j) { return at(term.operands[0], j); });
      case TermKind::layered_helmholtz:
        solve_by_modes(id);
        return *terms_[id][layer];
      default:
        for (TermId& operand : term.operands) operand = at(operand, layer);
        return is_of_zero(term) ? result_.number(0) : result_.add(std::move(term));
    }
  }

  // An empty row of a matrix gives the number 0, even for a vector. An operator takes that to 0.
  [[nodiscard]] bool is_of_zero(const Term& term) const {
    return !term.is_call() && term.operands.size() == 1 && result_.is_zero(term.operands[0]);
  }

  TermId supplied(const Term::Supplied& given, size_t layer) {
    const auto part = [&](size_t place) {
      if (!given.is_in_time)
        return result_.add(
            {TermKind::field, {}, result_.supplies.values[given.index].fields[place]});
      return result_.add({TermKind::data,
                          {},
                          Term::Data{result_.supplies.series[given.index].get(), place,
                                     given.type.kind == StateKind::global, given.type.is_complex}});
    };
    if (given.type.kind != StateKind::vector) return part(layer);
    return result_.add({TermKind::vector_field, {part(2 * layer), part(2 * layer + 1)}});
  }

  [[nodiscard]] const LayerMatrix& matrix_of(const Term& term) const {
    return *written_.matrices[term.get<Term::Index>().index];
  }

  TermId product(const LayerMatrix& matrix, size_t i, FunctionRef<TermId(size_t)> operand) {
    MixRow row{{}, matrix.rows < matrix.columns};
    std::vector<TermId> operands;
    for (size_t j = 0; j < matrix.columns; ++j) {
      const double weight = matrix.entries[i * matrix.columns + j];
      if (weight == 0) continue;
      row.weights.push_back(weight);
      operands.push_back(operand(j));
    }
    return add_mix(result_, row, operands);
  }

  TermId by_degree(const DegreeFunction& function, TermId operand) {
    check_parameter(function);
    result_.functions.push_back(function);
    return result_.add({TermKind::by_degree, {operand}, Term::Index{result_.functions.size() - 1}});
  }

  // For a conjugate pair with the weights a and b, the weight of the eigenvector is a - ib.
  void solve_by_modes(TermId id) {
    const Term& term = written_.terms[id];
    const VerticalModes modes(matrix_of(term));
    const auto weight = [&](size_t k) {
      return product(modes.to_modes, k, [&](size_t j) { return at(term.operands[0], j); });
    };
    std::vector<TermId> solved;
    for (const Z c : modes.eigenvalues) {
      const size_t k = solved.size();
      const TermId own = weight(k);
      if (c == 0.0) {
        solved.push_back(result_.add({TermKind::inv_lap, {own}}));
      } else if (c.imag() == 0) {
        solved.push_back(by_degree({DegreeFunction::Kind::helmholtz, false, c}, own));
      } else {
        const TermId same = by_degree(part_of_resolvent<false>(c), own),
                     other = by_degree(part_of_resolvent<true>(c),
                                       weight(c.imag() > 0 ? k + 1 : k - 1));
        solved.push_back(Algebra(result_).plus(same, other));
      }
    }
    for (size_t i = 0; i < solved.size(); ++i)
      terms_[id][i] = product(modes.to_layers, i, [&](size_t k) { return solved[k]; });
  }

  const WrittenEquation& written_;
  std::vector<size_t> counts_;
  Unrolled& result_;
  std::vector<bool> is_constant_;
  std::vector<std::vector<std::optional<TermId>>> terms_;  // by written term and layer
};

std::vector<DegreeFunction> functions_with(const WrittenEquation& written,
                                           const Supplies& supplies) {
  std::vector<DegreeFunction> functions = written.functions;
  for (DegreeFunction& function : functions) {
    if (!function.input) continue;
    const auto input = std::find(written.supplies.begin(), written.supplies.end(), function.input);
    function.parameter =
        supplies.values[static_cast<size_t>(input - written.supplies.begin())].numbers[0];
    check_parameter(function);
  }
  return functions;
}

}  // namespace

Supplies::Supplies(const WrittenEquation& written, const Grid& grid) {
  for (const SharedSupply& supply : written.supplies) {
    const std::string name = supply_text(written, values.size());
    check_datum(values.emplace_back(supply->value), name, &grid);
    series.push_back(supply->is_in_time()
                         ? std::make_shared<Series>(supply, name, grid, written.is_complex)
                         : nullptr);
  }
}

Unrolled unroll(const WrittenEquation& written, Supplies supplies, double t,
                std::optional<TermId> sampled) {
  std::vector<size_t> of_supplies;
  for (size_t i = 0; i < supplies.values.size(); ++i) of_supplies.push_back(supplies.layers(i, t));
  std::vector<size_t> counts = count_layers(written, of_supplies, sampled);

  Unrolled result{{written.is_complex}, std::move(supplies)};
  result.functions = functions_with(written, result.supplies);
  size_t most = 1;
  for (const Side& side : written.sides) {
    const LayerCount layers = written.layers[side.group];
    most = std::max(most, layers.value_or(1));
    for (size_t k = 0; k < layers.value_or(1); ++k) {
      Side& layer = result.sides.emplace_back(side);
      layer.layer = k;
      if (layers) layer.name = text("layer ", k, " of ", side.name);
    }
  }
  result.add_unknowns();

  Unroller unroller(written, std::move(counts), result);
  for (size_t k = 0; k < most; ++k) {
    for (Side& side : result.sides) {
      if (side.layer != k) continue;
      side.linear = unroller.at(side.linear, k);
      side.rest = unroller.at(side.rest, k);
    }
    if (written.kernel == nullptr) continue;
    result.kernel_leaves.emplace_back();
    for (const Side& side : written.sides)
      unroller.add_leaves(side.rest, k, result.kernel_leaves[k]);
  }
  for (size_t k = 0; sampled && k < unroller.layers(*sampled); ++k)
    result.sampled.push_back(unroller.at(*sampled, k));
  result.linear = multiply_out(result);
  return result;
}

}  // namespace spin::detail
