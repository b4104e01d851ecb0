// From the tree of a linear part to its coefficients. The way down the tree gathers what multiplies
// each term, until it reaches an unknown.
#include <algorithm>
#include <cmath>
#include <tuple>

#include "dsl/written.hpp"

namespace spin::detail {
namespace {

using Z = std::complex<double>;

// A scalar is multiplied by `scale` Δ^power and `factors` in equation `row`.
struct Target {
  size_t row, power;
  Z scale;
  Factors factors{};
};
using Targets = std::vector<Target>;

Targets moved(Targets targets, Z factor, size_t power = 0) {
  for (Target& target : targets) {
    target.power += power;
    target.scale *= factor;
  }
  return targets;
}

Targets under(const Targets& targets, Term::Index function) {
  Targets result;
  for (const auto& [factor, unit] : factors_of(function.index, function.is_complex)) {
    for (Target target : moved(targets, unit)) {
      target.factors = with_factor(target.factors, factor);
      result.push_back(target);
    }
  }
  return result;
}

// Where a scalar goes; or where the curl and the divergence of a vector go.
struct Destination {
  Targets first{}, second{};

  // That of the operand of an operator that the split passes through.
  [[nodiscard]] Destination inside(const Term& term) const {
    switch (term.kind) {
      case TermKind::by_degree:
        return {under(first, term.get<Term::Index>()), under(second, term.get<Term::Index>())};
      case TermKind::lap:
        return {moved(first, 1, 1), moved(second, 1, 1)};
      case TermKind::grad:
        return {moved(second, 1, 1), {}};
      case TermKind::curl:
      case TermKind::solenoidal:
        return {first, {}};
      case TermKind::div:
        return {{}, first};
      case TermKind::perp:  // curl perp = div, and div perp = -curl
        return {moved(second, -1), first};
      default:
        return *this;
    }
  }
};

// Terms that cancel leave zero, not a rounding error that could read as backward diffusion.
Z sum_without_rounding(Z a, Z b) {
  constexpr double rounding = 4 * epsilon;
  const auto sum = [](double x, double y) {
    return std::abs(x + y) <= rounding * std::abs(x) ? 0 : x + y;
  };
  const double re = sum(a.real(), b.real()), im = sum(a.imag(), b.imag());
  return {std::abs(re) <= rounding * std::abs(im) ? 0 : re, im};  // as for e^{3πi/2}
}

// By row, column, power and factors.
using Coefficients = std::map<std::tuple<size_t, size_t, size_t, Factors>, Z>;

void add_unknown(const Targets& targets, size_t column, Coefficients& linear) {
  for (const Target& target : targets) {
    require_finite_coefficient(target.scale);
    Z& value = linear[{target.row, column, target.power, target.factors}];
    value = sum_without_rounding(value, target.scale);
  }
}

void add_tree(const Graph& graph, TermId id, const Destination& to, Coefficients& linear) {
  const Term& term = graph.terms[id];
  if (term.kind == TermKind::unknown) {
    add_unknown(to.first, id, linear);
  } else if (term.kind == TermKind::vector_unknown) {
    add_unknown(to.first, term.operands[0], linear);
    add_unknown(to.second, term.operands[1], linear);
  } else if (term.is_call()) {
    for (const auto& [weight, operand] : as_combination(graph, id))
      add_tree(graph, operand, {moved(to.first, weight), moved(to.second, weight)}, linear);
  } else if (!graph.is_number(id)) {
    add_tree(graph, term.operands[0], to.inside(term), linear);
  }
}

}  // namespace

std::vector<LinearTerm> multiply_out(const Graph& graph) {
  Coefficients linear;
  for (const Side& side : graph.sides) {
    Destination to{{{side.first, 0, 1}}};
    if (side.is_vector) to.second = {{side.first + 1, 0, 1}};
    add_tree(graph, side.linear, to, linear);
  }
  std::vector<LinearTerm> terms;
  for (const auto& [key, value] : linear) {
    const auto& [row, column, power, factors] = key;
    if (value != 0.0) terms.push_back({row, column, power, value, factors});
  }
  return terms;
}

}  // namespace spin::detail
