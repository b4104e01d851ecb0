// A problem's functions of the degree: their values, and the operators that apply them.
#pragma once

#include <algorithm>
#include <map>
#include <spin/dsl/problem.hpp>

#include "spectral/degree_operator.hpp"

namespace spin::detail {

/// A product of real functions, in rising order. 2i is the real part of function i, and 2i + 1 its
/// imaginary part.
using Factors = std::vector<std::size_t>;

inline Factors with_factor(Factors factors, std::size_t factor) {
  factors.insert(std::upper_bound(factors.begin(), factors.end(), factor), factor);
  return factors;
}

/// The real parts of a function, each as its factor and the 1 or i that multiplies it.
inline std::vector<std::pair<std::size_t, std::complex<double>>> factors_of(std::size_t index,
                                                                            bool is_complex) {
  if (!is_complex) return {{2 * index, 1}};
  return {{2 * index, 1}, {2 * index + 1, {0, 1}}};
}

/// Fails unless the power of a frac_lap, or the shift of a helmholtz, is allowed.
void check_parameter(const DegreeFunction& function);

/// The tables and operators are made when they are first asked for.
class DegreeFunctions {
 public:
  /// Fails unless every value is finite.
  DegreeFunctions(std::vector<DegreeFunction> functions, const Layout& layout);

  const DegreeTable& table(const Factors& factors);

  /// Whether a short sum of shifted solves applies it.
  [[nodiscard]] bool is_smooth(const Factors& factors);

  /// A product with it is this many Laplacians, and then an operator on one part.
  [[nodiscard]] std::size_t whole_power(const Factors& factors);
  const DegreeOperator& rest(const Factors& factors, const Transform& transform);

  /// Made when first asked for. It fails if that will not fit in memory.
  const Eigenbasis& eigenbasis(const Transform& transform);

 private:
  struct Product {
    DegreeTable table;
    std::optional<std::optional<RationalFit>> fit{};  // once tried
    std::optional<DegreeOperator> rest{};
  };

  Product& product(const Factors& factors);
  void with_rest(const Factors& factors, FunctionRef<void(const DegreeMatrix&)> use);

  const Layout* layout_;
  std::vector<DegreeFunction> functions_;
  std::vector<std::vector<std::complex<double>>> values_;  // [function][degree]
  std::map<Factors, Product> products_;
  std::optional<Eigenbasis> eigenbasis_;
};

}  // namespace spin::detail
