// φ₀..φ₃ of a small matrix, which may be defective.
#pragma once

#include "linear/dense.hpp"
#include "linear/phi.hpp"

namespace spin::detail {

struct HalfAndWhole {
  std::array<Matrix, 4> half, whole;  // φ_l(A/2) and φ_l(A)
};

HalfAndWhole matrix_phi(const Matrix& a);

}  // namespace spin::detail
