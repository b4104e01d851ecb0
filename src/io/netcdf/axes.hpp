// The families of global grids that can be loaded, recognised from rounded coordinates.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

namespace spin::detail::netcdf {

using std::size_t;

struct Latitudes {
  enum class Family {
    with_poles,    // θ = πp/(count - 1)
    cell_centred,  // θ = π(p + ½)/count
    gaussian       // cos θ are the zeros of the Legendre polynomial of degree count
  };

  Family family = Family::with_poles;
  size_t count = 0;
  bool rises = false;  // the file starts in the south

  /// The paper's m for this spacing.
  [[nodiscard]] size_t doubled() const {
    return 2 * count - (family == Family::with_poles ? 2 : 0);
  }
};

/// Eastwards, column q is at λ = -π + 2π(q + shift)/count, with 0 ≤ shift < 1.
struct Longitudes {
  size_t count = 0;  // without a repeated last column
  double shift = 0;
  size_t first = 0;    // the q of the file's first column
  bool falls = false;  // the file runs westwards

  /// The q of the file's column i.
  [[nodiscard]] size_t column(size_t i) const { return (first + (falls ? count - i : i)) % count; }
};

/// Both fail, naming `what`, unless the angles are those of a global grid.
Latitudes recognise_latitudes(std::vector<double> degrees, const std::string& what);
Longitudes recognise_longitudes(std::span<const double> degrees, const std::string& what);

/// The colatitudes of a Gaussian grid from north to south, and their barycentric weights in cos θ.
struct GaussNodes {
  explicit GaussNodes(size_t count);

  std::vector<double> thetas, weights;
};

}  // namespace spin::detail::netcdf
