#include "linear/arnoldi.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "spectral/combine.hpp"

namespace spin::detail {
namespace {

// An unknown that exceeds its unit by 1/√ε hides all the others in a sum of squares. Its unit is
// then raised to a small share of its size.
constexpr double out_of_scale = 1e8, raised_unit_share = 1e-3;

// Gram-Schmidt is repeated unless this share of the vector's square is left, which is the test of
// Daniel, Gragg, Kaufman and Stewart. Each cancellation multiplies the error in orthogonality, so
// only the first few vectors may lose a digit. That saves sweeps in short solves.
constexpr double least_share_left = 0.5, least_share_left_early = 0.01;
constexpr size_t early_vectors = 4;

// After two repeats, whatever is left is rounding.
constexpr int most_reorthogonalisations = 2;

double dot_product(size_t size, const double* a, const double* b) {
  return vectorised([&]<size_t W>() SPIN_INLINE_LAMBDA {
    Pack<W> sums[row_size / W]{};
    for (size_t at = 0; at < size; at += row_size) {
      SPIN_UNROLL
      for (size_t i = 0; i < row_size / W; ++i)
        sums[i] = sums[i] + Pack<W>::load(a + at + i * W) * Pack<W>::load(b + at + i * W);
    }
    for (size_t i = 1; i < row_size / W; ++i) sums[0] = sums[0] + sums[i];
    return sums[0].sum();
  });
}

}  // namespace

std::vector<Peaks> peaks_by_unknown(const Dynamics& dynamics, const Modes& x) {
  const size_t parts = dynamics.parts();
  std::vector<Peaks> found(dynamics.problem().unknowns);
  const std::vector<double> numbers = numbers_of(dynamics.layout(), x);
  for (const Side& side : dynamics.problem().sides) {
    const size_t count = side.is_vector ? 2 : 1;
    if (side.is_global) {
      const double* first = &numbers[side.first * parts - x.parts()];
      found[side.first].all = found[side.first].varying =
          std::max(std::abs(first[0]), std::abs(first[parts - 1]));
      continue;
    }
    std::fill_n(
        &found[side.first], count,
        peaks(dynamics.transform(), x, side.first * parts, count * parts, dynamics.bandwidth()));
  }
  for (double Peaks::* measure : {&Peaks::all, &Peaks::varying}) {
    std::vector<double> values;
    values.reserve(found.size());
    for (const Peaks& each : found) values.push_back(each.*measure);
    dynamics.problem().pool_layers(values);
    for (size_t i = 0; i < found.size(); ++i) found[i].*measure = values[i];
  }
  return found;
}

Arnoldi::Arnoldi(const Dynamics& dynamics)
    : units(dynamics.problem().unknowns, 1),
      dynamics_(dynamics),
      scaled_(dynamics.make_scratch()) {}

KrylovVector& Arnoldi::operator[](size_t i) {
  while (basis_.size() <= i) basis_.push_back({dynamics_.make_state()});
  return basis_[i];
}

std::vector<double> Arnoldi::products(std::span<const KrylovVector* const> with,
                                      const KrylovVector& w) {
  const Layout& layout = dynamics_.layout();
  const size_t size = dynamics_.size();
  std::vector<double> by_panel(with.size() * layout.panels);
  dynamics_.transform().for_panels([&](Task task) {
    double* scaled = scaled_[task.thread];
    for (size_t i = 0; i < units.size(); ++i) {  // the square of a unit may be out of range
      const auto [first, each] = dynamics_.extent(i);
      double* out = scaled + first;
      combine(each, {w.modes.panel(task.panel) + first}, {{out, nullptr, 1 / units[i]}});
      combine(each, {out}, {{out, nullptr, 1 / units[i]}});
    }
    for (size_t i = 0; i < with.size(); ++i)
      by_panel[i * layout.panels + task.panel] =
          dot_product(size, with[i]->modes.panel(task.panel), scaled);
  });
  layout.ranks->reduce(by_panel, Ranks::Reduce::sum);
  std::vector<double> sums;
  for (size_t i = 0; i < with.size(); ++i) {
    const double* first = &by_panel[i * layout.panels];
    sums.push_back(std::inner_product(w.tail.begin(), w.tail.end(), with[i]->tail.begin(),
                                      std::accumulate(first, first + layout.panels, 0.0)));
  }
  return sums;
}

double Arnoldi::dot(const KrylovVector& a, const KrylovVector& b) {
  return products(std::array{&a}, b)[0];
}

void Arnoldi::add_up(std::span<const double> weights, double keep, KrylovVector& out) {
  dynamics_.transform().for_panels([&](Task task) {
    double* sum = out.modes.panel(task.panel);
    // Place 0 is `out` itself.
    const auto term = [&](size_t i) {
      return i == 0 ? sum : i <= weights.size() ? basis_[i - 1].modes.panel(task.panel) : nullptr;
    };
    const auto weight = [&](size_t i) {
      return i == 0 ? keep : i <= weights.size() ? weights[i - 1] : 0;
    };
    for (size_t first = keep == 0 ? 1 : 0, i = first; i <= weights.size(); i += 3) {
      combine(dynamics_.size(), {term(i), term(i + 1), term(i + 2)},
              {{sum, i > first ? sum : nullptr, weight(i), weight(i + 1), weight(i + 2)}});
    }
  });
  for (size_t k = 0; k < out.tail.size(); ++k) {
    out.tail[k] = keep == 0 ? 0 : keep * out.tail[k];
    for (size_t i = 0; i < weights.size(); ++i) out.tail[k] += weights[i] * basis_[i].tail[k];
  }
}

void Arnoldi::recombine(size_t first, size_t count, std::span<const double> weights) {
  const size_t size = dynamics_.size(), kept = weights.size() / count;
  Scratch sums(dynamics_.transform().threads(), kept * size);
  dynamics_.transform().for_panels([&](Task task) {
    std::vector<const double*> terms;
    for (size_t i = 0; i < count; ++i) terms.push_back(basis_[first + i].modes.panel(task.panel));
    for (size_t k = 0; k < kept; ++k)
      detail::add_up(size, terms, weights.subspan(k * count, count), sums[task.thread] + k * size);
    for (size_t k = 0; k < kept; ++k)
      std::copy_n(sums[task.thread] + k * size, size, basis_[first + k].modes.panel(task.panel));
  });
}

void Arnoldi::add(double weight, const KrylovVector& x, double keep, KrylovVector& out) const {
  dynamics_.transform().for_panels([&](Task task) {
    double* sum = out.modes.panel(task.panel);
    combine(dynamics_.size(), {x.modes.panel(task.panel), keep == 0 ? nullptr : sum},
            {{sum, nullptr, weight, keep}});
  });
  for (size_t k = 0; k < out.tail.size(); ++k)
    out.tail[k] = weight * x.tail[k] + (keep == 0 ? 0 : keep * out.tail[k]);
}

// An unknown that is zero has no unit to speak of, until another one drives it.
bool Arnoldi::raise_units(const KrylovVector& w) {
  const std::vector<Peaks> found = peaks_by_unknown(dynamics_, w.modes);
  bool raised = false;
  for (size_t i = 0; i < units.size(); ++i) {
    if (!(found[i].all > out_of_scale * units[i] && std::isfinite(found[i].all))) continue;
    units[i] = raised_unit_share * found[i].all;
    raised = true;
  }
  return raised;
}

// Classical Gram-Schmidt, which takes only two sweeps over the basis for each round.
std::vector<double> Arnoldi::extend(size_t count) {
  std::vector<const KrylovVector*> with;
  for (size_t i = 0; i <= count; ++i) with.push_back(&basis_[i]);
  KrylovVector& w = basis_[count];
  std::vector<double> column(count + 1);
  const double least_share = count <= early_vectors ? least_share_left_early : least_share_left;
  for (int round = 0;; ++round) {
    std::vector<double> parts = products(with, w);
    const double square = parts.back();
    if (!(square < out_of_scale * out_of_scale) && round == 0 &&
        dynamics_.problem().sides.size() > 1 && raise_units(w))
      return {};
    if (!std::isfinite(square)) throw NoConvergence{};
    parts.pop_back();
    const double left = square - std::inner_product(parts.begin(), parts.end(), parts.begin(), 0.0);
    const bool is_done = left >= least_share * square || round == most_reorthogonalisations;
    column[count] = is_done ? std::sqrt(std::max(left, 0.0)) : 1;
    const double scale = column[count] > 0 ? 1 / column[count] : 1;
    for (size_t i = 0; i < count; ++i) {
      column[i] += parts[i];
      parts[i] *= -scale;
    }
    add_up(parts, scale, w);
    if (is_done) return column;
  }
}

}  // namespace spin::detail
