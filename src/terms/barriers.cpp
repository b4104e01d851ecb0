#include "terms/barriers.hpp"

#include "terms/coordinates.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace spin::detail {
namespace {

// How near to its zero an argument is tried: as a share of its largest size, and of its constant.
constexpr double near_of_size = 1e-10, near_of_constant = 1e-13;

// So near, rounding can spoil a quotient such as w/(1 - exp(-w)). It errs both ways, so a barrier
// must show at each of these multiples of that distance.
constexpr std::array multiples{1.0, 1.3, 1.7, 2.2};

// A dip in the rate must be this share of the argument's highest speed on the sphere. A point on a
// nodal line barely moves, and the faintest cusp would turn it back.
constexpr double least_barrier = 0.01;

// Whether a call is a polynomial in this operand, and so has no narrow feature.
bool is_polynomial_in(const Graph& graph, const Term& call, size_t operand) {
  using Shape = Operation::Shape;
  if (call.kind == TermKind::over) return operand == 0;
  if (call.kind == TermKind::whole_power) return graph.value(call.operands[1])->real() >= 0;
  return call.operation().shape == Shape::linear || call.operation().shape == Shape::polynomial;
}

// A term, and all that it has at the same point.
void collect_calls(const Graph& graph, TermId id, std::set<TermId>& found) {
  if (!found.insert(id).second || !graph.terms[id].is_call()) return;
  for (const TermId operand : graph.terms[id].operands) collect_calls(graph, operand, found);
}

// The arguments that are to be watched, in the pointwise terms of the scalar equations.
struct Reaction {
  explicit Reaction(const Graph& graph) {
    for (const Side& side : graph.sides) {
      if (!side.is_vector) collect(graph, side.rest, false);
    }
  }

  void collect(const Graph& graph, TermId id, bool is_argument) {
    if (!seen.emplace(id, is_argument).second) return;
    const Term& term = graph.terms[id];
    std::optional<Affine> w = is_argument ? as_affine(graph, id) : std::nullopt;
    if (w && graph.traits[id].has_unknown && !graph.traits[id].has_t &&
        w->weights.begin()->second != 0) {
      const double first = w->weights.begin()->second;  // a multiple has the same zeros
      for (auto& entry : w->weights) entry.second /= first;
      w->constant /= first;
      if (std::count(arguments.begin(), arguments.end(), *w) == 0) arguments.push_back(*w);
    }
    for (size_t k = 0; term.is_call() && k < term.operands.size(); ++k)
      collect(graph, term.operands[k], is_argument || !is_polynomial_in(graph, term, k));
  }

  std::set<std::pair<TermId, bool>> seen;
  std::vector<Affine> arguments;
};

}  // namespace

Barriers::Barriers(Dynamics& dynamics) : dynamics_(dynamics) { renew(); }

void Barriers::renew() {
  values_.assign(problem().terms.size(), 0);
  Reaction reaction(problem());
  arguments_ = std::move(reaction.arguments);
  reactions_.clear();
  for (const Affine& w : arguments_) {
    std::set<TermId> terms;
    for (const auto& entry : w.weights)
      collect_calls(problem(), problem().side_of(entry.first).rest, terms);
    reactions_.emplace_back(terms.begin(), terms.end());
  }
}

double Barriers::arrays(const Discretisation& problem) {
  return Reaction(problem).arguments.empty() ? 0 : static_cast<double>(2 * problem.unknowns + 2);
}

void Barriers::start_unless_begun(const Modes& u, double t) {
  if (!arguments_.empty() && before_.values.empty()) before_ = {dynamics_.synthesise(u), t};
}

const Side* Barriers::crossed(const Modes& u, double t, double h) {
  if (arguments_.empty()) return nullptr;
  after_ = {dynamics_.synthesise(u), t};
  if (before_.values.empty()) return nullptr;
  for (size_t i = 0; i < arguments_.size(); ++i) {
    if (is_crossed(arguments_[i], reactions_[i], h))
      return &problem().side_of(arguments_[i].weights.begin()->first);
  }
  return nullptr;
}

std::complex<double> Barriers::value(const State& state, TermId unknown, size_t point) const {
  return state.values[problem().side_of(unknown).place]->at(point);
}

// At each of this rank's points.
void Barriers::find_argument(const State& state, const Affine& w, std::vector<double>& out) const {
  out.assign(dynamics_.layout().my_rows.count * dynamics_.layout().n, w.constant);
  for (const auto& [unknown, weight] : w.weights) {
    const Values& values = *state.values[problem().side_of(unknown).place];
    const double* data = values.data.data();
    const size_t stride = values.is_number ? 0 : values.parts;
    for (size_t point = 0; point < out.size(); ++point) out[point] += weight * data[point * stride];
  }
}

// Any other kind of leaf, and any term that is not pointwise, stays 0.
void Barriers::set_leaf(TermId id, size_t point) {
  const Term& term = problem().terms[id];
  if (term.kind == TermKind::number) values_[id] = term.get<Term::Number>().value;
  if (term.kind == TermKind::field) values_[id] = term.get<SharedValues>()->at(point);
  if (term.kind == TermKind::data) {  // as in the latest stage
    const auto& data = term.get<Term::Data>();
    const Series::Blend& blend = data.series->blend(false);
    values_[id] = data.is_number ? blend.number(data.place) : blend.at(data.place, point);
  }
  if (term.kind != TermKind::coordinate) return;
  const Geometry& g = geometry_of(dynamics_.grid());
  const size_t row = g.layout.my_rows.first + point / g.layout.n, column = point % g.layout.n;
  const Coordinate which = term.get<Coordinate>();
  const double* around = factors_in_lambda(g, which);
  values_[id] = factor_in_theta(g, which, row) * (around != nullptr ? around[column] : 1);
}

// The reaction's share of w_t where w has this value, on the straight line between the two states.
// The unknowns that are not in w stay where they are when it is zero.
double Barriers::rate(const Affine& w, std::span<const TermId> reaction, size_t point,
                      double level) {
  const double from = w_before_[point], to = w_after_[point];
  const double at_zero = from / (from - to), at_level = (from - level) / (from - to);
  for (const TermId id : reaction) {
    if (id >= problem().unknowns) break;
    const std::complex<double> start = value(before_, id, point);
    const double share = w.weights.contains(id) ? at_level : at_zero;
    values_[id] = start + share * (value(after_, id, point) - start);
  }
  if (w.weights.size() == 1) values_[w.weights.begin()->first].real(level - w.constant);  // exactly

  for (const TermId id : reaction) {
    const Term& term = problem().terms[id];
    set_leaf(id, point);
    if (term.kind == TermKind::time) values_[id] = std::lerp(before_.t, after_.t, at_zero);
    if (!term.is_call()) continue;
    operands_.clear();
    for (const TermId operand : term.operands) operands_.push_back(values_[operand]);
    try {
      values_[id] = term.get<PointFunction>()(operands_.data());
    } catch (...) {  // a callable may refuse an argument that the run itself never gives it
      return std::numeric_limits<double>::quiet_NaN();
    }
  }
  double sum = 0;
  for (const auto& [unknown, weight] : w.weights)
    sum += weight * values_[problem().side_of(unknown).rest].real();
  return sum;
}

bool Barriers::is_crossed(const Affine& w, std::span<const TermId> reaction, double h) {
  const Layout& layout = dynamics_.layout();
  find_argument(before_, w, w_before_);
  find_argument(after_, w, w_after_);
  std::vector<size_t> crossings;
  std::array<double, 2> peaks{};
  double &largest = peaks[0], &farthest = peaks[1];
  for (size_t point = 0; point < w_after_.size(); ++point) {
    const double from = w_before_[point], to = w_after_[point];
    largest = std::max({largest, std::abs(from), std::abs(to)});
    farthest = std::max(farthest, std::abs(to - from));
    if ((from > 0 && to < 0) || (from < 0 && to > 0)) crossings.push_back(point);
  }
  layout.ranks->reduce(peaks, Ranks::Reduce::max);

  const double elapsed = std::max(after_.t - before_.t, h);
  const double near = near_of_size * largest + near_of_constant * std::abs(w.constant);
  const bool has_exact_zero = w.weights.size() == 1 && w.constant == 0;
  const auto is_turned_back = [&](size_t point) {
    const double from = w_before_[point], to = w_after_[point];
    const double direction = to > from ? 1 : -1, speed = std::abs(to - from) / elapsed;
    const auto onward = [&](double distance) {  // from the zero, along the way
      return direction * rate(w, reaction, point,
                              direction * std::clamp(distance, -std::abs(from), std::abs(to)));
    };
    if (speed * h < near) return false;
    // The reaction must turn w back: by itself, or with the other terms, which make up the
    // difference between it and the speed. Unless it alone drove w, it must also dip below its
    // values at both ends, or the step's own estimate would have seen it.
    const double at_start = onward(-speed * h), least_dip = least_barrier * farthest / elapsed;
    const auto [slow, fast] = std::minmax({at_start, onward(speed * h)});
    double limit = std::min(std::max(fast - speed, 0.0), slow - least_dip);
    if (at_start >= speed) limit = std::max(limit, -least_dip);
    const auto stops_at = [&](double distance) {
      return std::all_of(multiples.begin(), multiples.end(), [&](double multiple) {
        const double found = onward(multiple * distance);
        return std::isfinite(found) && found < limit;
      });
    };
    return stops_at(-near) || stops_at(near) || (has_exact_zero && stops_at(0));
  };
  return layout.ranks->max(std::any_of(crossings.begin(), crossings.end(), is_turned_back) ? 1
                                                                                           : 0) > 0;
}

}  // namespace spin::detail
