// What kind of problem an equation is. The choice of scheme, the filters and the monitors all ask
// this record, which is made once.
#pragma once

#include <optional>
#include <vector>

namespace spin::detail {

/// Whether N diffuses; and if so, whether the linear part covers that by diffusing at a higher
/// order.
enum class Diffusion { none, covered, leading };

struct Character {
  bool has_time = false, has_noise = false;
  bool has_means = false;
  bool has_switches = false;   ///< jumps that depend on an unknown, or on fields in time
  bool has_advection = false;  ///< something is carried along by a flow
  bool has_nonlinear_flux =
      false;               ///< a vector is a product of unknowns or data, as in advect(U, U) or h*U
  bool is_linear = false;  ///< in the unknowns, apart from a forcing
  bool is_linear_in_noise = false;  ///< noise is multiplied only by what has none
  bool is_as_in_the_paper = false;  ///< αΔu and a pointwise term

  /// There are vectors, and the linear terms that couple them to scalars are all of first order.
  bool has_plain_waves = false;

  /// The highest derivative that N takes of an unknown, or nothing if it takes none.
  std::optional<int> explicit_order{};
  Diffusion explicit_diffusion = Diffusion::none;

  /// By scalar unknown that is not global: whether its right-hand side has no mean.
  std::vector<bool> keeps_mean{};

  [[nodiscard]] bool is_forced() const { return has_time || has_noise; }
};

struct Discretisation;

Character character_of(const Discretisation& problem);

}  // namespace spin::detail
