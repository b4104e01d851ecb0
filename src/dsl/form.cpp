#include "dsl/form.hpp"

#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

namespace spin::detail {
namespace {

using Source = Piece::Source;
using Z = std::complex<double>;

// A weighted sum of terms that have modes.
class Sum {
 public:
  void add(Z weight, TermId term) { weights_[term] += weight; }

  TermId term(Problem::Data& problem) const {
    Term sum{.kind = TermKind::sum};
    for (const auto& [term, weight] : weights_) {
      if (weight == 0.0 || problem.is_zero(term)) continue;
      sum.operands.push_back(term);
      sum.weights.push_back(weight);
    }
    if (sum.operands.empty()) return problem.number(0);
    return sum.weights == std::vector<Z>{1} ? sum.operands[0] : problem.add(sum);
  }

 private:
  std::map<TermId, Z> weights_;
};

bool is_scalar_unknown(const Problem::Data& problem, TermId id) {
  return std::any_of(problem.sides.begin(), problem.sides.end(),
                     [&](const Side& side) { return !side.is_vector && side.unknown == id; });
}

bool has_no_mean(const Problem::Data& problem, const Piece& piece) {
  return piece.source > Source::points ||
         (piece.source == Source::modes && !is_scalar_unknown(problem, piece.of.east) &&
          problem.terms[piece.of.east].kind != TermKind::noise);
}

// The pieces of each source are added up at the points, and transformed together. An unknown joins
// them if they change anyway, which saves keeping its modes.
TermId gathered(Problem::Data& problem, Form pieces) {
  Algebra algebra(problem);
  const bool points_change = std::any_of(pieces.begin(), pieces.end(), [&](const Piece& piece) {
    return piece.source == Source::points && problem.traits[piece.of.east].changes();
  });
  Sum sum;
  std::map<Source, Pair> totals;
  const TermId zero = problem.number(0);
  for (Piece& piece : pieces) {
    if (piece.source == Source::modes && points_change && is_scalar_unknown(problem, piece.of.east))
      piece.source = Source::points;
    if (piece.source == Source::modes) {
      sum.add(piece.weight, piece.of.east);
      continue;
    }
    Pair& total = totals.try_emplace(piece.source, Pair{zero, zero}).first->second;
    total.east = algebra.add_multiple(total.east, piece.weight, piece.of.east);
    if (piece.source > Source::points)
      total.north = algebra.add_multiple(total.north, piece.weight, piece.of.north);
  }
  for (const auto& [source, total] : totals) {
    if (source <= Source::points) {
      sum.add(1,
              problem.add({.kind = source == Source::points ? TermKind::staged : TermKind::spread,
                           .operands = {total.east}}));
      continue;
    }
    const TermId east = problem.add({.kind = TermKind::component, .operands = {total.east}});
    const TermId north = problem.add({.kind = TermKind::component, .operands = {total.north}});
    sum.add(1, problem.add({.kind = source == Source::curl ? TermKind::curl : TermKind::div,
                            .operands = {east, north}}));
  }
  return sum.term(problem);
}

}  // namespace

Form operator+(Form a, const Form& b) {
  a.insert(a.end(), b.begin(), b.end());
  return a;
}

Form operator*(Z factor, Form form) {
  if (factor == 0.0) return {};
  for (Piece& piece : form) piece.weight *= factor;
  return form;
}

Form powered(Form form, int power) {
  for (Piece& piece : form) {
    piece.power += power;
    piece.drops_mean = piece.drops_mean || power != 0;
  }
  return form;
}

Form filtered(const Form& form, Z value) {
  Form result;
  for (const auto& [factor, unit] : factors_of(value)) {
    for (Piece piece : unit* form) {
      piece.factors = with_factor(piece.factors, factor);
      result.push_back(piece);
    }
  }
  return result;
}

TermId mean_of(Problem::Data& problem, const Form& form) {
  Algebra algebra(problem);
  const auto average = [&](TermId id) {
    return problem.add({.kind = TermKind::average, .operands = {id}});
  };
  TermId total = problem.number(0), at_points = total;
  for (const Piece& piece : form) {
    if (piece.drops_mean || has_no_mean(problem, piece)) continue;
    const TermId id = piece.of.east;
    const Z weight =
        piece.weight * (piece.factors.empty() ? 1 : problem.functions->table(piece.factors).at(0));
    if (problem.traits[id].is_uniform) {
      total = algebra.add_multiple(total, weight, id);
    } else if (is_scalar_unknown(problem, id)) {
      total = algebra.add_multiple(total, weight, average(id));
    } else {
      at_points = algebra.add_multiple(at_points, weight, id);
    }
  }
  return problem.is_zero(at_points) ? total : algebra.add_multiple(total, 1, average(at_points));
}

TermId modes_of(Problem::Data& problem, const Form& form, Mean mean) {
  std::map<std::tuple<int, bool, Factors>, Form> groups;
  for (Piece piece : form) {
    if (Term noise = problem.terms[piece.of.east];
        piece.source == Source::modes && noise.kind == TermKind::noise) {
      noise.factors = std::exchange(piece.factors, {});  // they go into its weights
      piece.of.east = problem.add(noise);
    }
    const bool drops_mean = piece.drops_mean && piece.power == 0 && mean == Mean::needed &&
                            !has_no_mean(problem, piece);
    groups[{piece.power, drops_mean, piece.factors}].push_back(piece);
  }
  Sum sum;
  for (const auto& [key, pieces] : groups) {
    const auto& [power, drops_mean, factors] = key;
    TermId term = gathered(problem, pieces);
    if (problem.is_zero(term)) continue;
    const auto apply = [&](TermKind kind) {
      term = problem.add({.kind = kind, .operands = {term}});
    };
    for (int i = 0; i < std::abs(power); ++i) apply(power > 0 ? TermKind::lap : TermKind::inv_lap);
    if (drops_mean) apply(TermKind::without_mean);
    if (!factors.empty()) {
      Term product{.kind = TermKind::by_degree, .operands = {term}};
      product.factors = factors;
      term = problem.add(std::move(product));
    }
    sum.add(1, term);
  }
  return sum.term(problem);
}

}  // namespace spin::detail
