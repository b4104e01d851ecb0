#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <utility>

namespace spin {

class Grid;

namespace detail {
struct Geometry;
class Ranks;
const Geometry& geometry_of(const Grid& grid);

/// Those that run a program together. Null stands for one alone.
struct Processes {
  std::shared_ptr<const Ranks> ranks{};
};
}  // namespace detail

/// n longitudes λ = -π + 2πq/n, and the m/2 + 1 colatitudes θ = 2πp/m from the north pole to the
/// south pole. n and m are the paper's: even, from 8 to 2²⁰. Copies are cheap.
class Grid {
 public:
  explicit Grid(long long n) : Grid(n, n) {}
  Grid(long long n, long long m);
  explicit Grid(std::shared_ptr<const detail::Geometry> geometry)
      : geometry_(std::move(geometry)) {}

  // There is no move, so a grid is never empty.
  Grid(const Grid&) = default;
  Grid& operator=(const Grid&) = default;

  [[nodiscard]] int n() const;
  [[nodiscard]] int m() const;

  /// m/2 + 1
  [[nodiscard]] int rows() const { return m() / 2 + 1; }

  /// The n longitudes and the `rows()` colatitudes. They live as long as any copy of the grid.
  [[nodiscard]] std::span<const double> lambdas() const;
  [[nodiscard]] std::span<const double> thetas() const;

  bool operator==(const Grid& other) const;

 private:
  friend const detail::Geometry& detail::geometry_of(const Grid& grid);

  std::shared_ptr<const detail::Geometry> geometry_;
};

/// Fails unless there is memory for so many more real fields on this grid.
void check_memory(const Grid& grid, double fields);

}  // namespace spin
