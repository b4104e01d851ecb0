// The reactions and the diffusion of a linearised problem: at each point, a matrix polynomial σ in
// λ = l(l + 1), over the real parts of the state. It has both L and N in it.
#pragma once

#include "terms/tangent.hpp"

namespace spin::detail {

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

    /// Of the size of the whole.
    [[nodiscard]] double most() const;
    [[nodiscard]] double least() const;

    /// The whole, at one of this rank's points.
    [[nodiscard]] double at(size_t point) const;

    /// In λ, at the highest degrees.
    [[nodiscard]] double growth() const {
      return static_cast<double>(power) + (g != nullptr ? g->exponent() : 0);
    }

    /// What the coefficient multiplies.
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

  /// A bound on (I - γL)⁻¹ γN at any degree, which does not depend on the units of the unknowns.
  [[nodiscard]] double strain(double gamma) const;

  /// An explicit scheme is stable while h|N| is below `free`, plus a share of h|L|.
  struct Limits {
    double free, share_if_damping, share_if_opposed;
  };

  /// How far each part's own terms are along to that, at the worst point and degree.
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
};

}  // namespace spin::detail
