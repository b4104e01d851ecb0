// A block's implicit solve, as an equation of first order in Δ.
//
// With M = I - γA₀ and B_d = -γM⁻¹A_d, the equation is y + Σ B_d Δ^d y = M⁻¹c. Each unknown gets
// the helpers v_e = (τΔ)^e y below its highest power, which makes it (I + WΔ)(y, v) = (M⁻¹c, 0). In
// a basis in which W is triangular or diagonal, that takes only shifted solves. Δ itself is never
// applied, since it would amplify rounding errors.
#pragma once

#include "linear/blocks.hpp"

namespace spin::detail {

/// y = out (I + UΔ)⁻¹ in c
struct SolveForm {
  Matrix in, u, out;
};

/// How many unknowns and helpers it has.
size_t order_of(const Block& block);

/// U is upper triangular, which covers repeated roots and defective matrices alike. Fails if a
/// solve would be singular.
SolveForm schur_form(const Layout& layout, const Block& block, std::complex<double> gamma);

/// U is diagonal. There is none if its partial fractions would cancel.
std::optional<SolveForm> diagonal_form(const Layout& layout, const Block& block,
                                       std::complex<double> gamma);

}  // namespace spin::detail
