// ETDRK4, over any way of applying functions of hL.
#pragma once

#include <array>
#include <initializer_list>

#include "schemes/method.hpp"

namespace spin::detail {

/// The functions of hL that ETDRK4 needs, with their factors of h.
enum class Phi { exp_half, step_half, exp, f1, f2, f3 };
inline constexpr size_t phi_count = 6;

constexpr bool is_of_half_step(Phi function) { return function <= Phi::step_half; }

/// A function as Σ weights[l] φ_l(hL), or φ_l(hL/2) for those of the half step.
constexpr std::array<double, 4> phi_weights(Phi function, double h) {
  const std::array<std::array<double, 4>, phi_count> weights{{
      {1, 0, 0, 0},
      {0, h / 2, 0, 0},
      {1, 0, 0, 0},
      {0, h, -3 * h, 4 * h},
      {0, 0, 2 * h, -4 * h},
      {0, 0, -h, 4 * h},
  }};
  return weights[static_cast<size_t>(function)];
}

struct Product {
  Phi function;
  const double* x;
};

/// The functions for one h.
class PhiFunctions {
 public:
  virtual ~PhiFunctions() = default;

  /// out = Σ function(x), on one panel of a state. The functions are all of the half step or all
  /// of the whole step, and `out` is none of the x.
  virtual void apply(Task task, std::initializer_list<Product> products, double* out) = 0;
};

/// The same for the global unknowns, whose L is zero.
void apply_to_globals(const Dynamics& dynamics, double h, std::initializer_list<Product> products,
                      double* out);

/// The basis in which the functions are applied.
class Exponential {
 public:
  virtual ~Exponential() = default;

  /// To and from that basis, on one panel of a state. Neither works in place.
  virtual void enter(Task task, const double* modes, double* out) const = 0;
  virtual void leave(Task task, const double* x, double* modes) const = 0;

  [[nodiscard]] virtual std::unique_ptr<PhiFunctions> functions(double h) const = 0;
};

/// How many states ETDRK4 itself holds.
inline constexpr size_t etdrk4_states = 4;

std::unique_ptr<Method> make_etdrk4(Dynamics& dynamics, std::unique_ptr<Exponential> exponential,
                                    const MethodOptions& options);

}  // namespace spin::detail
