// What a Grid holds.
#pragma once

#include <spin/field/grid.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "spectral/layout.hpp"

namespace spin::detail {

struct Geometry {
  Geometry(size_t n, size_t m, std::shared_ptr<const Ranks> ranks);

  Layout layout;
  std::vector<double> lambdas, cos_lambda, sin_lambda;  // [n]
  std::vector<double> thetas, cos_theta, sin_theta;     // [rows]
  std::vector<double> over_sin_theta;                   // [rows], and 0 at the poles
  std::vector<double> weights;                          // [rows], for ∫ f sin θ dθ
};

/// Checks the sizes, and that this rank's share of a field will fit in memory.
Grid make_grid(long long n, long long m, std::shared_ptr<const Ranks> ranks);

inline const Layout& layout_of(const Grid& grid) { return geometry_of(grid).layout; }
inline const Ranks& ranks_of(const Grid& grid) { return *layout_of(grid).ranks; }

/// "Grid(64)" or "Grid(64, 32)"
std::string grid_text(const Grid& grid);

/// Fails if `grid` is spread over several ranks, since `what` needs a whole field.
void require_whole(const Grid& grid, std::string_view what);

}  // namespace spin::detail
