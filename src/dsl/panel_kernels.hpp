// The kernels of the linear operators. Each acts on one real part of one panel of modes.
#pragma once

#include <functional>
#include <optional>

#include "spectral/operators.hpp"
#include "spectral/vectors.hpp"

namespace spin::detail {

/// `b` is null unless there are two operands. `out` is neither of them. Threads call it at once.
using PanelKernel =
    std::function<void(size_t panel, const double* a, const double* b, double* out)>;

/// The factorisations that kernels share. Each is made when it is first asked for.
class SharedOperators {
 public:
  explicit SharedOperators(const Transform& transform) : transform_(transform) {}

  [[nodiscard]] const Layout& layout() const { return transform_.layout(); }
  const Laplacian& laplacian() { return laplacian_ ? *laplacian_ : laplacian_.emplace(transform_); }
  const InverseLaplacian& inverse() { return inverse_ ? *inverse_ : inverse_.emplace(transform_); }

 private:
  const Transform& transform_;
  std::optional<Laplacian> laplacian_;
  std::optional<InverseLaplacian> inverse_;
};

PanelKernel laplacian_kernel(SharedOperators& operators);
PanelKernel inverse_kernel(SharedOperators& operators);
PanelKernel d_lambda_kernel(SharedOperators& operators);
PanelKernel zonal_kernel(SharedOperators& operators);
PanelKernel without_mean_kernel(SharedOperators& operators);

/// Of the two components of a vector, east and north.
PanelKernel curl_kernel(SharedOperators& operators);
PanelKernel div_kernel(SharedOperators& operators);

}  // namespace spin::detail
