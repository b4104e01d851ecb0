#include "linear/eigenvalues.hpp"

#include <algorithm>
#include <cmath>

#include "linear/blocks.hpp"
#include "support/message.hpp"

namespace spin::detail {
namespace {

using Z = std::complex<double>;

// Relative to the matrix, smaller parts of an eigenvalue may be rounding, if it is defective.
constexpr double noise = 1e-7;

// Within this many degrees of the negative real axis, a mode that is fast also decays fast.
constexpr double wave_angle = 75;

// The square of a larger entry would be close to overflow.
constexpr double largest_entry = 1e150;

// Well-posedness is judged at λ = 1, 4, 16, ..., up to degrees far beyond those of any grid.
constexpr double lambda_ratio = 4;
constexpr int lambda_samples = 50;

// A rate that grows by this factor from one of those to the next is still rising. That is a little
// less than for a rate in proportion to the degree, which doubles.
constexpr double rising_ratio = 1.5;

// A rate that was this share of the matrix cannot sink into the noise in one sample, unless it
// fell.
constexpr double visible_rate = 1e-4;

// Beyond the degrees that the grid holds, one sample in so many resolves a spectrum that is smooth.
constexpr size_t sparse_sampling = 32;

// The advice for a step that is too long: this over the growth rate resolves the growth.
constexpr double advised_growth_per_step = 0.2;

// Each sample of a block of more unknowns than this takes milliseconds. So its degrees rise by a
// quarter, and beyond the grid's they double.
constexpr Index most_densely_sampled = 32;

size_t next_degree(size_t degree, size_t top, const Block& block) {
  if (block.size() <= most_densely_sampled)
    return degree + 1 + (degree < top ? 0 : degree / sparse_sampling);
  return degree < top ? std::min(top, degree + 1 + degree / 4) : 2 * degree;
}

bool overflows(const Block& block, double s) {
  return !(block.at(s).cwiseAbs().maxCoeff() < largest_entry);
}

// Whether, for one unknown, the highest power with a real coefficient amplifies fine modes.
bool scalar_grows(const Block& block) {
  for (size_t d = block.coefficients.size() - 1; d > 0; --d) {
    const double rate = block.coefficients[d](0, 0).real();
    if (rate != 0) return d % 2 == 0 ? rate > 0 : rate < 0;
  }
  return false;
}

// Follows the growth rate to ever finer modes, until it is lost in the rounding of larger terms.
// It is unbounded if it was still rising when last seen, and had not dropped out of sight.
bool system_grows(const Block& block) {
  bool grows = false;
  double previous = 0;
  for (int i = 0; i < lambda_samples; ++i) {
    const double s = -std::pow(lambda_ratio, i);
    if (overflows(block, s)) break;
    const auto [values, size] = matrix_rates(block.at(s));
    const double rate = values.real().maxCoeff();
    if (std::abs(rate) > noise * size) {
      grows = rate > 0 && rate > rising_ratio * previous;
    } else if (previous > visible_rate * size) {
      grows = false;
    }
    previous = rate;
  }
  return grows;
}

void require_well_posed(const Discretisation& problem, const Block& block) {
  if (!(block.size() == 1 && block.others.empty() ? scalar_grows(block) : system_grows(block)))
    return;
  std::string names;
  for (const Side& side : problem.written->sides) {
    const auto is_its = [&](size_t i) { return problem.side_of(i).group == side.group; };
    if (std::any_of(block.unknowns.begin(), block.unknowns.end(), is_its))
      names += text(names.empty() ? "" : " and ", side.name);
  }
  fail("the linear part diffuses backwards in ", names,
       ", so the problem is ill-posed; check the sign of the highest power of lap (+lap and "
       "-lap(lap) are the stable ones, as is -frac_lap) in\n",
       equation_text(*problem.written));
}

}  // namespace

Eigenvalues eigenvalues_of(const Discretisation& problem, const Layout& layout) {
  const double highest_degree = layout.largest_degree();
  Eigenvalues found;
  found.has_waves.resize(problem.unknowns);
  found.least_decay.resize(problem.spatial, HUGE_VAL);
  found.least_decay.resize(problem.unknowns, 0);
  for (const Block& block : blocks_of(problem, Coupling::mutual)) {
    require_well_posed(problem, block);
    const bool varies = block.varies();
    if (overflows(block, -highest_degree * highest_degree)) {
      fail(
          "the linear part exceeds 1e150 on this grid, which would overflow; rescale the equation");
    }
    for (size_t degree = 0; static_cast<double>(degree) < highest_degree;
         degree = next_degree(degree, layout.m / 2, block)) {
      const auto l = static_cast<double>(degree);
      const auto [values, size] = matrix_rates(block.at(-l * (l + 1)));
      const double floor = block.size() == 1 ? 0 : noise * size;
      for (const Z mu : values) {
        const Z clean(std::abs(mu.real()) > floor ? mu.real() : 0,
                      std::abs(mu.imag()) > floor ? mu.imag() : 0);
        found.sample.push_back(clean);
        found.growth = std::max(found.growth, clean.real());
        if (degree <= layout.m / 2) {
          found.fastest = std::max(found.fastest, std::abs(clean));
          found.frequency = std::max(found.frequency, std::abs(clean.imag()));
        }
        if (degree == layout.m / 2 || !varies)
          found.fine_decay = std::clamp(-clean.real(), 0.0, found.fine_decay);
        found.diffuses = found.diffuses || (varies && clean.real() < 0);
        const double angle = clean.imag() == 0 ? 0 : std::abs(std::arg(-clean)) * 180 / pi;
        found.angle = std::max(found.angle, angle);
        for (const size_t i : block.unknowns) {
          if (angle > wave_angle) found.has_waves[i] = true;
          found.least_decay[i] = std::clamp(-clean.real(), 0.0, found.least_decay[i]);
        }
        if (2 * l > highest_degree) found.finest_angle = std::max(found.finest_angle, angle);
      }
      if (!varies) break;
    }
  }
  for (const Block& block : blocks_of(problem, Coupling::any)) {
    const bool any = std::any_of(block.unknowns.begin(), block.unknowns.end(),
                                 [&](size_t i) -> bool { return found.has_waves[i]; });
    for (const size_t i : block.unknowns) found.has_waves[i] = any;
  }
  return found;
}

void require_step_below_growth(const Eigenvalues& eigenvalues, double dt, double limit) {
  if (dt * eigenvalues.growth <= limit) return;
  fail(option("dt", dt),
       " is too large for the linear part, which has modes that grow at the rate ",
       rounded(eigenvalues.growth, 3), "; use ",
       option("dt", rounded(advised_growth_per_step / eigenvalues.growth, 1)), " or less");
}

}  // namespace spin::detail
