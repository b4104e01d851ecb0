// The split of a right-hand side. Constants distribute over sums and through the linear operators.
// An unknown that is reached in that way, under a derivative or `implicit`, is linear.
#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>

#include "dsl/algebra.hpp"

namespace spin::detail {
namespace {

using Z = std::complex<double>;
using std::size_t;

constexpr double rounding = 4 * std::numeric_limits<double>::epsilon();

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

// Under a function of the degree, whose `value` is as in Problem::by_degree.
Targets filtered(const Targets& targets, Z value) {
  Targets result;
  for (const auto& [factor, unit] : factors_of(value)) {
    for (Target target : moved(targets, unit)) {
      target.factors = with_factor(target.factors, factor);
      result.push_back(target);
    }
  }
  return result;
}

// Where a term stands: where a scalar goes, or where the curl and the divergence of a vector go.
struct Place {
  Targets first{}, second{};
  bool is_stiff = false;

  [[nodiscard]] Place times(Z factor) const {
    return {moved(first, factor), moved(second, factor), is_stiff};
  }

  // That of the operand of a linear operator; or nothing.
  [[nodiscard]] std::optional<Place> inside(const Term& term) const {
    switch (term.calculus) {
      case Calculus::by_degree:
        return Place{filtered(first, term.value), filtered(second, term.value), true};
      case Calculus::implicit:
        return Place{first, second, true};
      case Calculus::lap:
        return Place{moved(first, 1, 1), moved(second, 1, 1), true};
      case Calculus::grad:
        return Place{moved(second, 1, 1), {}, true};
      case Calculus::curl:
        return Place{first, {}, true};
      case Calculus::div:
        return Place{{}, first, true};
      case Calculus::perp:  // curl perp = div, and div perp = -curl
        return Place{moved(second, -1), first, is_stiff};
      case Calculus::solenoidal:
        return Place{first, {}, is_stiff};
      default:
        return {};
    }
  }
};

// Terms that cancel leave zero, not a rounding error that could read as backward diffusion.
double sum_or_zero(double a, double b) {
  return std::abs(a + b) <= rounding * std::abs(a) ? 0 : a + b;
}

using Part = std::optional<TermId>;

struct Parts {
  Part linear{}, rest{};
};

class Splitter {
 public:
  explicit Splitter(Problem::Data& problem) : problem_(problem), algebra_(problem) {}

  Parts split(TermId id, const Place& place) {
    const Term term = problem_.terms[id];
    if (place.is_stiff && term.kind == TermKind::unknown) {
      add_linear(place.first, id);
      return {.linear = id};
    }
    if (place.is_stiff && term.kind == TermKind::vector_unknown) {
      add_linear(place.first, term.operands[0]);
      add_linear(place.second, term.operands[1]);
      return {.linear = id};
    }
    if (term.kind == TermKind::call) return split_call(id, term, place);
    const auto inside = term.kind == TermKind::calculus ? place.inside(term) : std::nullopt;
    return inside ? through(id, 0, *inside) : Parts{.rest = id};
  }

 private:
  Parts split_call(TermId id, const Term& term, const Place& place) {
    const TermId first = term.operands.front(), last = term.operands.back();
    if (term.name == "+" || term.name == "-") {
      const bool adds = term.name == "+";
      const Parts a = split(first, place), b = split(last, place.times(adds ? 1 : -1));
      return {join(a.linear, b.linear, adds), join(a.rest, b.rest, adds)};
    }
    if (term.name == "negate") return through(id, 0, place.times(-1));
    if (problem_.is_number(last)) {
      const Z c = problem_.terms[last].value;
      if (term.name == "*") return through(id, 0, place.times(c));
      if (term.name == "/")
        return through(id, 0, place.times(c.imag() == 0 ? 1 / c.real() : 1.0 / c));
    }
    if (term.name == "*" && problem_.is_number(first))
      return through(id, 1, place.times(problem_.terms[first].value));
    return {.rest = id};
  }

  // Splits one operand, and puts the term round each of its parts.
  Parts through(TermId id, size_t operand, const Place& place) {
    std::vector<TermId> operands = problem_.terms[id].operands;
    const Parts inner = split(operands[operand], place);
    const auto wrap = [&](Part part) -> Part {
      if (!part) return {};
      operands[operand] = *part;
      return algebra_.like(id, operands);
    };
    return {wrap(inner.linear),
            problem_.is(id, Calculus::implicit) ? inner.rest : wrap(inner.rest)};
  }

  Part join(Part a, Part b, bool adds) {
    if (!b) return a;
    if (!a) return adds ? *b : algebra_.negated(*b);
    return adds ? algebra_.plus(*a, *b) : algebra_.minus(*a, *b);
  }

  void add_linear(const Targets& targets, size_t column) {
    auto& linear = problem_.linear;
    for (const Target& target : targets) {
      problem_.number(target.scale);  // which must be finite
      const auto key = std::tie(target.row, column, target.power, target.factors);
      const auto key_of = [](const LinearTerm& term) {
        return std::tie(term.row, term.column, term.power, term.factors);
      };
      auto at = std::find_if(linear.begin(), linear.end(),
                             [&](const LinearTerm& term) { return key_of(term) >= key; });
      if (at == linear.end() || key_of(*at) != key)
        at = linear.insert(at, {target.row, column, target.power, 0, target.factors});
      at->value = {sum_or_zero(at->value.real(), target.scale.real()),
                   sum_or_zero(at->value.imag(), target.scale.imag())};
      // The real part of e^{3πi/2} is rounding too.
      if (std::abs(at->value.real()) <= rounding * std::abs(at->value.imag())) at->value.real(0);
      if (at->value == 0.0) linear.erase(at);
    }
  }

  Problem::Data& problem_;
  Algebra algebra_;
};

}  // namespace

void split(Problem::Data& problem, std::span<const TermId> sides) {
  for (size_t i = 0; i < sides.size(); ++i) {
    Side& side = problem.sides[i];
    Place place{{{side.first, 0, 1}}};
    if (side.is_vector) place.second = {{side.first + 1, 0, 1}};
    const Parts parts = Splitter(problem).split(sides[i], place);
    side.linear = parts.linear.value_or(problem.number(0));
    side.rest = parts.rest.value_or(problem.number(0));
  }
}

}  // namespace spin::detail
