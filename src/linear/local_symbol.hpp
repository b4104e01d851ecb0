// The symbol of the Jacobian J = L + N', with its coefficients frozen at each point x: a short wave
// of degree l about x obeys v_t = σ(x, λ)v, where λ = l(l + 1). σ is a matrix over the real parts
// of the state. It has the reactions and the diffusion, of both L and N, but no advection.
#pragma once

#include "terms/tangent.hpp"

namespace spin::detail {

/// An entry counts as a derivative if it grows at least as this power of λ. The exponent of a
/// function of the degree is estimated from its values, so a bounded one can show a small one.
inline constexpr double least_derivative_growth = 0.2;

/// For the same reason, exponents that differ by less than this are equal.
inline constexpr double growth_tolerance = 0.01;

class LocalSymbol {
 public:
  /// The coefficient of Δ^power g(Δ), from one part to another.
  struct Entry {
    size_t row, column, power;
    const DegreeTable* g;            ///< or null, for 1
    double linear = 0;               ///< L's share
    Tangent::Coefficient of_n = {};  ///< N's
    double low = 0, high = 0;        ///< the range of N's over the sphere
    double weight = 1;               ///< what `of_n` is multiplied by
    Factors factors{};               ///< of g

    /// The greatest and the least modulus over the sphere, of L's and N's shares together.
    [[nodiscard]] double most() const;
    [[nodiscard]] double least() const;

    /// The whole, at one of this rank's points.
    [[nodiscard]] double at(size_t point) const;

    /// The power of λ as which `factor` grows, at the highest degrees.
    [[nodiscard]] double growth() const {
      return static_cast<double>(power) + (g != nullptr ? g->exponent() : 0);
    }

    /// What the coefficient multiplies: (-λ)^power g(λ).
    [[nodiscard]] double factor(double lambda) const;
  };

  LocalSymbol(const Dynamics& dynamics, const Tangent& tangent);

  /// Finds the ranges, after the tangent has moved.
  void update();

  /// For copies that stand for another operator.
  void scale_row(size_t row, double weight);
  void add_constant(size_t row, size_t column, double value);

  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }
  [[nodiscard]] size_t size() const { return dynamics_.problem().spatial * dynamics_.parts(); }

  /// λ at the highest degree that the grid holds.
  [[nodiscard]] double finest() const;

  /// How stiff N is beside L: the spectral radius of |(I - γL)⁻¹| γ|N'|, with moduli taken entry
  /// by entry, at the worst point and degree. Well below 1, (I - γL)⁻¹ is a good approximation to
  /// (I - γJ)⁻¹. It does not depend on the units of the unknowns.
  [[nodiscard]] double strain(double gamma) const;

  /// The stability region of an IMEX scheme, for a mode that L damps at the rate a and on which N
  /// acts at the rate b. It is stable while hb < free + share·ha.
  struct Limits {
    double free;              ///< the limit on hb without L
    double share_if_damping;  ///< where N damps the mode too
    double share_if_opposed;  ///< where N undoes some of L's damping
  };

  /// hb over that limit, at the worst point and degree, so a step of h is unstable above 1. Only
  /// the terms of each unknown in its own equation count.
  [[nodiscard]] double load(double h, const Limits& limits) const;

  /// For each unknown, its own fastest rate at the finest degree.
  [[nodiscard]] std::vector<double> fine_rates() const;

  /// A rate at which a lone real unknown is sure to grow, since it does so everywhere. Else 0.
  [[nodiscard]] double certain_growth() const;

  /// Fails, naming the place, if the highest derivatives amplify within a step of h.
  void require_forward(double t, double h) const;

 private:
  Entry& entry(size_t row, size_t column, size_t power, const Factors& factors);
  void require_forward(const std::vector<size_t>& group, double t, double h) const;

  const Dynamics& dynamics_;
  std::vector<Entry> entries_;
  std::map<std::tuple<size_t, size_t, size_t, Factors>, size_t> places_;  // of those
};

}  // namespace spin::detail
