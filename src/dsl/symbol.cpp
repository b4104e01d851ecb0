// Follows a short wave through the tangent, once heading east and once north. A derivative along it
// is a factor D, with D² = Δ, and the coefficients are held still.
#include "dsl/linearise.hpp"

namespace spin::detail {
namespace {

using std::size_t;

// By unknown, power of D and function of the degree.
using Response = std::map<std::tuple<size_t, int, Factors>, Slope>;

class Wave {
 public:
  Wave(const Computation& tangent, const std::map<TermId, LinearForm>& forms,
       CoefficientAlgebra& base, bool heads_east)
      : c_(base), heads_east_(heads_east), responses_(tangent.terms.size()) {
    for (const TermId id : tangent.live) {
      const Term& term = tangent.terms[id];
      if (term.kind == TermKind::unknown) {
        responses_[id][{id, 0, {}}] = number(1);
      } else if (term.is_staged() || (term.is_call() && forms.contains(id))) {  // or a mix
        for (const auto& [leaf, slope] : forms.at(id)) add(id, leaf, slope, 0);
      } else if (term.comes_from_modes() && !term.operands.empty()) {
        add_operator(id, term);
      }
    }
  }

  [[nodiscard]] const Response& response(TermId id) const { return responses_[id]; }

 private:
  Slope number(std::complex<double> value) { return {c_.number(value), c_.number(0)}; }

  void add(TermId to, TermId from, Slope factor, int order, const Factors& more = {}) {
    for (const auto& [key, slope] : responses_[from]) {
      auto [column, power, factors] = key;
      for (const size_t each : more) factors = with_factor(factors, each);
      Slope& sum =
          responses_[to].try_emplace({column, power + order, factors}, number(0)).first->second;
      sum = added(c_, sum, composed(c_, factor, slope));
    }
  }

  void add_operator(TermId id, const Term& term) {
    const auto& x = term.operands;
    const int order = term.operation().order;
    // What the term takes from a wave that heads east, and from one that heads north.
    const auto either = [&](size_t east, double east_sign, size_t north, double north_sign) {
      add(id, x[heads_east_ ? east : north], number(heads_east_ ? east_sign : north_sign), order);
    };
    switch (term.kind) {
      case TermKind::sum:
        for (size_t i = 0; i < x.size(); ++i)
          add(id, x[i], number(term.get<Term::Weights>()[i]), 0);
        return;
      case TermKind::eastward:
        return either(0, 1, 1, -1);
      case TermKind::northward:
        return either(1, 1, 0, 1);
      case TermKind::flux_div:
        return either(0, 1, 1, 1);
      case TermKind::flux_curl:
        return either(1, 1, 0, -1);
      case TermKind::d_lambda: {
        const TermId sine = Algebra(c_.graph()).coordinate(Coordinate::sin_theta);
        if (heads_east_) add(id, x[0], {sine, c_.number(0)}, order);
        return;
      }
      case TermKind::degree_product:
        return add(id, x[0], number(1), order, term.get<Factors>());
      case TermKind::lap:
      case TermKind::inv_lap:
      case TermKind::without_mean:
        return add(id, x[0], number(1), order);
      default:  // it does nothing to a short wave, or nothing that a preconditioner could use
        return;
    }
  }

  CoefficientAlgebra& c_;
  bool heads_east_;
  std::vector<Response> responses_;  // by term
};

}  // namespace

std::vector<SymbolTerm> symbol_of(const Computation& tangent,
                                  const std::map<TermId, LinearForm>& forms,
                                  CoefficientAlgebra& c) {
  using Z = std::complex<double>;
  const Wave east(tangent, forms, c, true), north(tangent, forms, c, false);
  const Slope zero{c.number(0), c.number(0)};
  const auto mean = [&](TermId a, TermId b) { return a == b ? a : c.scaled(0.5, c.plus(a, b)); };
  const size_t parts = tangent.is_complex ? 2 : 1;
  std::vector<SymbolTerm> symbol;
  for (size_t row = 0; row < tangent.spatial; ++row) {
    Response a = east.response(tangent.roots[row]), b = north.response(tangent.roots[row]);
    for (const auto& entry : b) a.try_emplace(entry.first, zero);
    for (const auto& [key, first] : a) {
      const auto& [column, order, factors] = key;
      if (order < 0 || order % 2 != 0) continue;
      const Slope second = b.try_emplace(key, zero).first->second;
      const TermId plain = mean(first.plain, second.plain),
                   conjugate = mean(first.conjugate, second.conjugate);
      // The responses to 1 and to i, and then the real and the imaginary part of each.
      const TermId to[] = {c.plus(plain, conjugate),
                           c.scaled(Z(0, 1), c.plus(plain, c.scaled(-1, conjugate)))};
      for (size_t entry = 0; entry < parts * parts; ++entry) {
        const size_t i = entry / parts, j = entry % parts;
        const TermId value = c.finite(c.real(c.scaled(i == 0 ? 1 : Z(0, -1), to[j])));
        if (c.graph().is_zero(value)) continue;
        symbol.push_back(
            {row * parts + i, column * parts + j, static_cast<size_t>(order / 2), value, factors});
      }
    }
  }
  return symbol;
}

}  // namespace spin::detail
