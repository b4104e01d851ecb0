// The terms that are one number for the whole sphere: global unknowns, means, numbers in time,
// and functions of them. Every rank has the same values, and so throws alike.
#pragma once

#include "spectral/layout.hpp"
#include "terms/probes.hpp"

namespace spin::detail {

/// The square of a larger value could overflow.
inline constexpr double largest_value = 1e150;

/// Thrown on every rank when u or N(u) is not finite, or is beyond `largest_value`.
struct NotFinite {};

class Uniforms {
 public:
  Uniforms(const Computation& problem, const Layout& layout);

  /// Of a global unknown, an average or a spread. The row pass writes the averages that it takes.
  [[nodiscard]] std::complex<double>& operator[](TermId id) { return values_[id]; }

  /// Takes those that come from the first panel of a state; and then shares them among the ranks.
  void read_state(const double* first_panel);
  void share_state();

  /// Finds the frames of all data in time, and takes the values of that which is uniform.
  void move_data_to(double t);

  /// Finds the spreads among these terms; and the rates of the global unknowns. Both may throw.
  void find_spreads(const std::vector<TermId>& terms, double t);
  void find_rates(double t, Probes& probes);

  /// Into the place of the global unknowns in a panel of N.
  void write_rates(size_t panel, double* n) const;

 private:
  [[nodiscard]] size_t parts() const { return problem_.is_complex ? 2 : 1; }
  [[nodiscard]] std::complex<double> value(TermId id, double t) const;
  [[nodiscard]] std::complex<double> finite_value(TermId id, double t) const;

  const Computation& problem_;
  const Layout& layout_;
  std::vector<TermId> of_state_;  // the global unknowns, and the others' means
  std::vector<TermId> of_data_;
  std::vector<Series*> series_;
  std::vector<std::complex<double>> values_, rates_;  // by term, and by global unknown
};

}  // namespace spin::detail
