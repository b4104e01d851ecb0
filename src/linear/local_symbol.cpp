#include "linear/local_symbol.hpp"

#include <algorithm>
#include <cmath>

#include "linear/coupling.hpp"
#include "linear/dense.hpp"
#include "support/message.hpp"

namespace spin::detail {
namespace {

using Entry = LocalSymbol::Entry;

// Beside the poles, the polar filter lets through modes whose λ is several times that of the finest
// harmonic.
constexpr double polar_lambda_ratio = 4;

// Entries whose exponents are this close to the highest are all of the leading order.
constexpr double leading_order_width = 0.05;

// A coefficient that should just reach zero may ring below it, by this share of its largest value.
constexpr double allowed_ringing = 0.01;

// Backward diffusion that amplifies the finest mode by less than this in a step does no harm.
constexpr double harmless_amplification = 1e-10;

// 0, and from `top` down by factors of two to degree 1, where λ = 2.
std::vector<double> sample_lambdas(double top) {
  std::vector<double> lambdas{0, top};
  while (lambdas.back() > 2) lambdas.push_back(std::max(lambdas.back() / 2, 2.0));
  return lambdas;
}

}  // namespace

double Entry::most() const { return std::max(std::abs(linear + low), std::abs(linear + high)); }
double Entry::least() const { return std::max({linear + low, -(linear + high), 0.0}); }

double Entry::at(size_t point) const {
  const Values* values = of_n.values;
  return linear +
         weight * (values != nullptr ? values->data.data()[point * values->parts] : of_n.number);
}

double Entry::factor(double lambda) const {
  return std::pow(-lambda, static_cast<double>(power)) * (g != nullptr ? g->at(lambda) : 1);
}

Entry& LocalSymbol::entry(size_t row, size_t column, size_t power, const Factors& factors) {
  const DegreeTable* g = factors.empty() ? nullptr : &dynamics_.problem().functions->table(factors);
  const auto [known, is_new] = places_.try_emplace({row, column, power, factors}, entries_.size());
  if (!is_new) return entries_[known->second];
  return entries_.emplace_back(
      Entry{.row = row, .column = column, .power = power, .g = g, .factors = factors});
}

LocalSymbol::LocalSymbol(const Dynamics& dynamics, const Tangent& tangent) : dynamics_(dynamics) {
  for (const SymbolTerm& term : tangent.symbol())
    entry(term.row, term.column, term.power, term.factors).of_n = tangent.coefficient(term);
  const size_t parts = dynamics.parts();
  for (const LinearTerm& term : dynamics.problem().linear) {
    for (size_t i = 0; i < parts; ++i) {
      for (size_t j = 0; j < parts; ++j) {
        const double value = i == j ? term.value.real() : (i > j ? 1 : -1) * term.value.imag();
        if (value != 0)
          entry(term.row * parts + i, term.column * parts + j, term.power, term.factors).linear =
              value;
      }
    }
  }
}

void LocalSymbol::update() {
  std::vector<double> ends;  // -low and high
  for (const Entry& entry : entries_) {
    const Values* values = entry.of_n.values;
    double low = values != nullptr ? HUGE_VAL : entry.of_n.number,
           high = values != nullptr ? -HUGE_VAL : low;
    const auto all = values != nullptr ? values->data.span() : std::span<const double>();
    for (size_t at = 0; at < all.size(); at += dynamics_.parts()) {
      low = std::min(low, all[at]);
      high = std::max(high, all[at]);
    }
    ends.insert(ends.end(), {-low, high});
  }
  dynamics_.layout().ranks->reduce(ends, Ranks::Reduce::max);
  for (size_t i = 0; i < entries_.size(); ++i) {
    entries_[i].low = -ends[2 * i];
    entries_[i].high = ends[2 * i + 1];
  }
}

void LocalSymbol::scale_row(size_t row, double weight) {
  for (Entry& entry : entries_) {
    if (entry.row != row) continue;
    for (double* each : {&entry.linear, &entry.low, &entry.high, &entry.weight}) *each *= weight;
  }
}

void LocalSymbol::add_constant(size_t row, size_t column, double value) {
  entry(row, column, 0, {}).linear += value;
}

double LocalSymbol::finest() const {
  return lambda_of(std::max(dynamics_.bandwidth().j, dynamics_.bandwidth().k));
}

double LocalSymbol::strain(double gamma) const {
  const auto count = static_cast<Index>(size());
  double worst = 0;
  if (count == 0) return worst;
  for (const double lambda : sample_lambdas(finest())) {
    Matrix implicit = Matrix::Identity(count, count), rest = Matrix::Zero(count, count);
    for (const Entry& entry : entries_) {
      const auto i = static_cast<Index>(entry.row), j = static_cast<Index>(entry.column);
      const double factor = gamma * entry.factor(lambda);
      implicit(i, j) -= factor * entry.linear;
      rest(i, j) += std::abs(factor) * std::max(-entry.low, entry.high);
    }
    const Matrix bound = Matrix(inverse(implicit).cwiseAbs()).lazyProduct(rest);
    if (!bound.allFinite()) return HUGE_VAL;
    worst = std::max(worst, schur(bound).u.diagonal().cwiseAbs().maxCoeff());
  }
  return worst;
}

double LocalSymbol::load(double h, const Limits& limits) const {
  const size_t parts = dynamics_.parts();
  double worst = 0;
  for (const double lambda : sample_lambdas(polar_lambda_ratio * finest())) {
    for (size_t i = 0; i < size(); ++i) {
      double implicit = 0, damping = 0, opposed = 0;
      for (const Entry& entry : entries_) {
        if (entry.row != i || entry.column / parts != i / parts) continue;
        const double factor = h * entry.factor(lambda);
        if (entry.column != i) {  // dispersion
          implicit += std::abs(factor * entry.linear);
          if (entry.growth() > 0) damping += std::abs(factor) * std::max(-entry.low, entry.high);
          continue;
        }
        implicit -= factor * entry.linear;
        damping -= std::min(factor * entry.low, factor * entry.high);
        if (entry.growth() > 0) opposed += std::max(factor * entry.low, factor * entry.high);
      }
      if (implicit < 0) implicit = opposed = 0;
      worst = std::max(
          {worst, damping / (limits.free + limits.share_if_damping * implicit),
           std::min(opposed, implicit) / (limits.free + limits.share_if_opposed * implicit)});
    }
  }
  return worst;
}

std::vector<double> LocalSymbol::fine_rates() const {
  const size_t parts = dynamics_.parts();
  std::vector<double> rates(dynamics_.problem().unknowns);
  for (const Entry& entry : entries_) {
    double& rate = rates[entry.row / parts];
    if (entry.row / parts == entry.column / parts)
      rate = std::max(rate, std::abs(entry.factor(finest())) * entry.most());
  }
  return rates;
}

double LocalSymbol::certain_growth() const {
  if (size() != 1) return 0;
  double rate = 0;
  for (const Entry& entry : entries_) {
    const double factor = entry.factor(0);
    rate += factor * (entry.linear + (factor > 0 ? entry.low : entry.high));
  }
  return rate;
}

void LocalSymbol::require_forward(double t, double h) const {
  const auto count = static_cast<Index>(size());
  Dependencies direct = Dependencies::Constant(count, count, false);
  for (const Entry& entry : entries_) {
    if (entry.growth() > 0 && entry.most() > 0)
      direct(static_cast<Index>(entry.row), static_cast<Index>(entry.column)) = true;
  }
  for (const CoupledGroup& group : coupled_groups(direct)) require_forward(group.members, t, h);
}

// The matrix of the group's highest power has an eigenvalue on the wrong side if its trace is, or
// for two parts, if its determinant is negative.
void LocalSymbol::require_forward(const std::vector<size_t>& group, double t, double h) const {
  std::vector<const Entry*> top;
  for (const Entry& entry : entries_) {
    const auto has = [&](size_t i) { return std::count(group.begin(), group.end(), i) > 0; };
    if (!has(entry.row) || !has(entry.column) || entry.growth() < least_derivative_growth ||
        entry.most() == 0)
      continue;
    if (!top.empty() && entry.growth() > top[0]->growth() + leading_order_width) top.clear();
    if (top.empty() || entry.growth() > top[0]->growth() - leading_order_width)
      top.push_back(&entry);
  }
  const auto is_like = [&](const Entry* entry) {
    return entry->g == top[0]->g && entry->power == top[0]->power;
  };
  if (top.empty() || !std::all_of(top.begin(), top.end(), is_like)) return;
  const double factor = top[0]->factor(finest()), sign = factor < 0 ? 1 : -1;
  if (group.size() == 1 && sign * (top[0]->linear + (sign > 0 ? top[0]->low : top[0]->high)) >= 0)
    return;

  const Layout& layout = dynamics_.layout();
  const size_t points = layout.my_rows.count * layout.n;
  // The least real part of an eigenvalue, as far as is known, and the size of the largest.
  const auto diffusivities = [&](size_t point) {
    double a[2][2]{}, trace = 0;
    for (const Entry* entry : top) {
      const double value = sign * entry->at(point);
      if (entry->row == entry->column) trace += value;
      a[entry->row == group[0] ? 0 : 1][entry->column == group[0] ? 0 : 1] = value;
    }
    const double middle = trace / static_cast<double>(group.size());
    const double square =
        group.size() == 2 ? std::pow((a[0][0] - a[1][1]) / 2, 2) + a[0][1] * a[1][0] : 0;
    return std::pair(middle - std::sqrt(std::max(square, 0.0)),
                     std::abs(middle) + std::sqrt(std::abs(square)));
  };
  std::array<double, 2> found{};
  auto& [backward, largest] = found;
  for (size_t point = 0; point < points; ++point) {
    const auto [least, size] = diffusivities(point);
    found = {std::max(backward, -least), std::max(largest, size)};
  }
  layout.ranks->reduce(found, Ranks::Reduce::max);
  if (backward <= allowed_ringing * largest ||
      h * backward * std::abs(factor) < harmless_amplification)
    return;

  size_t point = 0;
  while (point < points && -diffusivities(point).first < backward) ++point;
  const auto place = static_cast<size_t>(-layout.ranks->max(
      point < points ? -static_cast<double>(layout.my_rows.first * layout.n + point) : -HUGE_VAL));
  const Grid& grid = dynamics_.grid();
  fail("the equation diffuses backwards in ",
       dynamics_.problem().side_of(group[0] / dynamics_.parts()).name,
       " at lambda = ", rounded(grid.lambdas()[place % layout.n], 3),
       ", theta = ", rounded(grid.thetas()[place / layout.n], 3), " and t = ", t,
       ", where the coefficient of its highest derivative is ", rounded(-backward, 3),
       ", so it is ill-posed; check the sign, or if the coefficient should only reach zero, use ",
       a_grid("finer"), " or write it as max(..., 0)");
}

}  // namespace spin::detail
