#include "dsl/panel_kernels.hpp"

#include <algorithm>

namespace spin::detail {
namespace {

// `weighted` gives sin²θ times the result.
PanelKernel flux_kernel(SharedOperators& operators, decltype(&weighted_div) weighted) {
  return [weighted, &layout = operators.layout(), &laplacian = operators.laplacian()](
             size_t panel, const double* east, const double* north, double* out) {
    weighted(layout, panel, east, north, out);
    laplacian.divide(panel, out);
  };
}

}  // namespace

PanelKernel laplacian_kernel(SharedOperators& operators) {
  return [&laplacian = operators.laplacian()](size_t panel, const double* a, const double*,
                                              double* out) { laplacian.apply(panel, a, out); };
}

PanelKernel inverse_kernel(SharedOperators& operators) {
  return [&inverse = operators.inverse()](size_t panel, const double* a, const double*,
                                          double* out) { inverse.apply(panel, a, out); };
}

PanelKernel d_lambda_kernel(SharedOperators& operators) {
  return [&layout = operators.layout()](size_t panel, const double* a, const double*, double* out) {
    differentiate_in_lambda(layout, panel, a, out);
  };
}

PanelKernel zonal_kernel(SharedOperators& operators) {
  return [&layout = operators.layout()](size_t panel, const double* a, const double*, double* out) {
    std::fill_n(out, layout.panel_size, 0.0);
    for (size_t i = 0; panel == 0 && i < layout.panel_size; i += lanes) out[i] = a[i];
  };
}

PanelKernel without_mean_kernel(SharedOperators& operators) {
  return [&layout = operators.layout()](size_t panel, const double* a, const double*, double* out) {
    std::copy_n(a, layout.panel_size, out);
    if (panel == 0) set_mean(layout, out, 0);
  };
}

PanelKernel curl_kernel(SharedOperators& operators) {
  return flux_kernel(operators, weighted_curl);
}
PanelKernel div_kernel(SharedOperators& operators) { return flux_kernel(operators, weighted_div); }

}  // namespace spin::detail
