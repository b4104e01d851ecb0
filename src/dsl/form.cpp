#include "dsl/form.hpp"

#include "dsl/mix.hpp"

#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

namespace spin::detail {
namespace {

using Source = Piece::Source;
using Z = std::complex<double>;

// A weighted sum of terms that have modes.
class ModeSum {
 public:
  void add(Z weight, TermId term) { weights_[term] += weight; }

  TermId term(Computation& problem) const {
    std::vector<TermId> operands;
    Term::Weights weights;
    for (const auto& [term, weight] : weights_) {
      if (weight == 0.0 || problem.is_zero(term)) continue;
      operands.push_back(term);
      weights.push_back(weight);
    }
    if (operands.empty()) return problem.number(0);
    return weights == Term::Weights{1} ? operands[0]
                                       : problem.add({TermKind::sum, operands, weights});
  }

 private:
  std::map<TermId, Z> weights_;
};

bool is_scalar_unknown(const Graph& graph, TermId id) {
  return id < graph.unknowns && !graph.is_of_vector(id);
}

bool has_no_mean(const Graph& graph, const Piece& piece) {
  if (piece.source != Source::modes) return piece.is_flux();
  const TermId id = piece.of.east;
  return id < graph.unknowns ? graph.is_of_vector(id) : !graph.terms[id].operation().has_mean;
}

// The pieces of each source are added up at the points, and transformed together. An unknown joins
// them if they change anyway, which saves keeping its modes.
TermId gathered(Computation& problem, Form pieces) {
  Algebra algebra(problem);
  const bool points_change = std::any_of(pieces.begin(), pieces.end(), [&](const Piece& piece) {
    return piece.source == Source::points && problem.traits[piece.of.east].changes();
  });
  ModeSum sum;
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
    if (piece.is_flux())
      total.north = algebra.add_multiple(total.north, piece.weight, piece.of.north);
  }
  for (const auto& [source, total] : totals) {
    if (source == Source::uniform || source == Source::points) {
      sum.add(1, problem.add({source == Source::points ? TermKind::staged : TermKind::spread,
                              {total.east}}));
      continue;
    }
    const TermId east = problem.add({TermKind::component, {total.east}});
    const TermId north = problem.add({TermKind::component, {total.north}});
    sum.add(1, problem.add({source == Source::curl ? TermKind::flux_curl : TermKind::flux_div,
                            {east, north}}));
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

Form filtered(const Form& form, Term::Index function) {
  Form result;
  for (const auto& [factor, unit] : factors_of(function.index, function.is_complex)) {
    for (Piece piece : unit* form) {
      piece.factors = with_factor(piece.factors, factor);
      result.push_back(piece);
    }
  }
  return result;
}

Form condensed(Computation& problem, const Form& form) {
  std::map<std::tuple<Source, int, bool, Factors, bool>, Form> groups;
  for (const Piece& piece : form) {
    for (const Z weight : {Z(piece.weight.real()), Z(0, piece.weight.imag())}) {
      if (weight == 0.0) continue;
      groups[{piece.source, piece.power, piece.drops_mean, piece.factors, weight.real() == 0}]
          .emplace_back(piece)
          .weight = weight;
    }
  }
  Form result;
  for (const auto& group : groups) {
    const Form& pieces = group.second;
    Piece& whole = result.emplace_back(pieces[0]);
    if (pieces.size() == 1) continue;
    whole.weight = whole.weight.real() == 0 ? Z(0, 1) : 1;
    const auto total = [&](TermId Pair::* part) {
      ModeSum sum;
      MixRow row;
      std::vector<TermId> terms;
      for (const Piece& piece : pieces) {
        row.weights.push_back(piece.weight.real() + piece.weight.imag());
        terms.push_back(piece.of.*part);
        if (whole.source == Source::modes) sum.add(row.weights.back(), terms.back());
      }
      return whole.source == Source::modes ? sum.term(problem) : add_mix(problem, row, terms);
    };
    const TermId east = total(&Pair::east);
    whole.of = {east, whole.is_flux() ? total(&Pair::north) : east};
    if (!whole.is_flux() && problem.is_zero(east)) result.pop_back();
  }
  return result;
}

TermId mean_of(Computation& problem, const Form& form) {
  Algebra algebra(problem);
  const auto average = [&](TermId id) { return problem.add({TermKind::average, {id}}); };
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

TermId modes_of(Computation& problem, const Form& form, Mean mean) {
  std::map<std::tuple<int, bool, Factors>, Form> groups;
  for (Piece piece : form) {
    if (piece.source == Source::modes && problem.is(piece.of.east, TermKind::noise)) {
      Term::Noise noise = problem.terms[piece.of.east].get<Term::Noise>();
      noise.factors = std::exchange(piece.factors, {});  // they go into its weights
      piece.of.east = problem.add({TermKind::noise, {}, noise});
    }
    const bool drops_mean = piece.drops_mean && piece.power == 0 && mean == Mean::needed &&
                            !has_no_mean(problem, piece);
    groups[{piece.power, drops_mean, piece.factors}].push_back(piece);
  }
  ModeSum sum;
  for (const auto& [key, pieces] : groups) {
    const auto& [power, drops_mean, factors] = key;
    TermId term = gathered(problem, pieces);
    if (problem.is_zero(term)) continue;
    const auto apply = [&](TermKind kind) { term = problem.add({kind, {term}}); };
    for (int i = 0; i < std::abs(power); ++i) apply(power > 0 ? TermKind::lap : TermKind::inv_lap);
    if (drops_mean) apply(TermKind::without_mean);
    if (!factors.empty()) term = problem.add({TermKind::degree_product, {term}, factors});
    sum.add(1, term);
  }
  return sum.term(problem);
}

}  // namespace spin::detail
