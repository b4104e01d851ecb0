// A block's implicit solve in partial fractions: y = Σ out_i (1 + λ_i Δ)⁻¹ in_i·c. The in_i·c are
// the block's modes, such as the vertical modes of an atmosphere.
#pragma once

#include "linear/first_order.hpp"
#include "spectral/combine.hpp"
#include "spectral/shifted.hpp"

namespace spin::detail {

class Fractions {
 public:
  /// From a diagonal form. With one part for each unknown, it takes the real part, and so needs
  /// only one eigenvalue of each conjugate pair.
  Fractions(const Transform& transform, const Block& block, const SolveForm& form, size_t parts);

  /// On one panel of a state. `c` and `y` may be the same memory. `scratch` has two panels for each
  /// eigenvalue.
  void apply(size_t panel, const double* c, double* y, double* scratch) const;

  [[nodiscard]] size_t first_part() const { return parts_[0]; }

 private:
  struct Mode {
    size_t parts;
    std::optional<ShiftedSolve> solve{};  // unless λ = 0
  };

  size_t size_;                // of a panel
  std::vector<size_t> parts_;  // the block's, in a state
  std::vector<Mode> modes_;
  PanelMatrix in_, out_;
  std::optional<std::complex<double>>
      lone_weight_;  // if there is one real unknown and one conjugate pair
};

}  // namespace spin::detail
