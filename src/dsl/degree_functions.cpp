#include "dsl/degree_functions.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/zonal_kernel.hpp"
#include "field/values.hpp"
#include "support/message.hpp"

namespace spin::detail {
namespace {

using Z = std::complex<double>;
using Kind = DegreeFunction::Kind;

// What is left to the partial fractions rises by at most this power of λ, a little over a half.
constexpr double steepest_rise = 0.51;

// Of their error, by the Laplacians. A fit to 1e-12 then still has nearly nine digits.
constexpr double largest_amplification = 3e3;

std::vector<Z> values_of(const DegreeFunction& f, size_t top) {
  if (f.kind == Kind::convolve)
    return kernel_spectrum([&](double cosine) { return f.call(f.callable.get(), cosine); }, top);
  std::vector<Z> values;
  for (size_t degree = 0; degree <= top; ++degree) {
    const double lambda = lambda_of(degree);
    values.push_back(f.kind == Kind::by_degree
                         ? f.call(f.callable.get(), static_cast<double>(degree))
                     : f.kind == Kind::frac_lap ? std::pow(lambda, f.parameter.real())
                                                : 1.0 / (f.parameter - lambda));
    if (std::abs(values.back()) < 1e150) continue;
    fail("the function of ", f.kind == Kind::by_degree ? "by_degree" : "frac_lap", " is ",
         std::isfinite(std::abs(values.back())) ? "beyond 1e150" : "not finite", " at degree ",
         degree, "; give it a finite value for every degree from 0 to ", top);
  }
  return values;
}

}  // namespace

void check_parameter(const DegreeFunction& function) {
  const double s = function.parameter.real();
  if (function.kind == Kind::frac_lap && !(s > 0 && std::isfinite(s)))
    fail("frac_lap was given s = ", s, "; give a finite, positive power, or use by_degree");
  if (function.kind == Kind::helmholtz) check_helmholtz_shift(function.parameter);
}

DegreeFunctions::DegreeFunctions(std::vector<DegreeFunction> functions, const Layout& layout)
    : layout_(&layout), functions_(std::move(functions)) {
  if (functions_.empty()) return;
  layout.ranks->agree([&] {
    for (const DegreeFunction& f : functions_) values_.push_back(values_of(f, top_degree(layout)));
  });
}

DegreeFunctions::Product& DegreeFunctions::product(const Factors& factors) {
  if (const auto known = products_.find(factors); known != products_.end()) return known->second;
  std::vector<double> values(top_degree(*layout_) + 1, 1.0);
  std::optional<double> exponent = 0;
  for (const size_t factor : factors) {
    const DegreeFunction& f = functions_[factor / 2];
    if (f.call != nullptr) exponent.reset();
    if (exponent)
      *exponent += f.kind == Kind::frac_lap ? f.parameter.real() : factor % 2 == 0 ? -1 : -2;
    for (size_t degree = 0; degree < values.size(); ++degree) {
      const Z value = values_[factor / 2][degree];
      values[degree] *= factor % 2 == 0 ? value.real() : value.imag();
    }
  }
  return products_.emplace(factors, Product{DegreeTable(values, exponent)}).first->second;
}

const DegreeTable& DegreeFunctions::table(const Factors& factors) { return product(factors).table; }

// Partial fractions would make a steep rise out of terms that cancel. But what is left must not
// fall steeply either, since the Laplacians would then multiply its error.
size_t DegreeFunctions::whole_power(const Factors& factors) {
  const DegreeTable& g = table(factors);
  const size_t top = g.values().size() - 1;
  auto power = static_cast<size_t>(std::max(std::ceil(g.exponent() - steepest_rise), 0.0));
  for (size_t degree = 1; degree < top; ++degree) {
    const double rise = lambda_of(top) / lambda_of(degree);
    while (power > 0 && std::abs(g.values()[degree]) * std::pow(rise, static_cast<double>(power)) >
                            largest_amplification * g.largest())
      --power;
  }
  return power;
}

void DegreeFunctions::with_rest(const Factors& factors,
                                FunctionRef<void(const DegreeMatrix&)> use) {
  const DegreeTable& values = table(factors);
  const auto power = static_cast<double>(whole_power(factors));
  const double levels_off =
      values.exponent() > power + steepest_rise ? lambda_of(top_degree(*layout_)) : HUGE_VAL;
  const auto at = [&](double lambda, double* entry) {
    lambda = std::min(lambda, levels_off);
    *entry = lambda > 0 || power == 0 ? values.at(lambda) / std::pow(-lambda, power) : 0;
  };
  use({1, at});
}

bool DegreeFunctions::is_smooth(const Factors& factors) {
  auto& fit = product(factors).fit;
  if (!fit)
    with_rest(factors, [&](const DegreeMatrix& matrix) { fit = fit_by_degree(*layout_, matrix); });
  return fit->has_value();
}

const DegreeOperator& DegreeFunctions::rest(const Factors& factors, const Transform& transform) {
  Product& known = product(factors);
  if (known.rest) return *known.rest;
  with_rest(factors, [&](const DegreeMatrix& matrix) {
    is_smooth(factors) ? known.rest.emplace(transform, matrix, **known.fit)
                       : known.rest.emplace(transform, matrix, eigenbasis(transform));
  });
  return *known.rest;
}

const Eigenbasis& DegreeFunctions::eigenbasis(const Transform& transform) {
  if (eigenbasis_) return *eigenbasis_;
  layout_->ranks->agree([&] {
    layout_->ranks->require_memory(1.2 * Eigenbasis::bytes(*layout_),
                                   "a function of the degree that is not smooth",
                                   "smooth it, or use " + a_grid("smaller"));
  });
  return eigenbasis_.emplace(transform);
}

}  // namespace spin::detail
