#pragma once

#include <array>
#include <spin/field/arithmetic.hpp>

namespace spin {

class VectorField;

namespace detail {

/// The components on the grid. They are no smooth fields: at a pole they turn with the longitude.
struct Components {
  Field<double> east, north;
};

struct VectorValues;
const Components& components_of(const VectorField& field);

/// The x, y and z of each vector, which are smooth fields. The first call computes them.
const std::array<Field<double>, 3>& cartesian_of(const VectorField& field);

/// The tangential part.
VectorField from_cartesian(const std::array<Field<double>, 3>& xyz);

/// From values that a user gave, with a warning if they are several vectors at a pole.
VectorField checked_vector(const Components& components);

template <class T>
concept RealFactor = std::is_arithmetic_v<T> || std::same_as<T, Field<double>>;

template <class F>
concept OfAnglesToVector =
    std::convertible_to<std::invoke_result_t<F&, double, double>, std::array<double, 2>>;

}  // namespace detail

/// A smooth, real field of vectors tangent to the sphere. Like a Field, it is always finite and its
/// copies cost nothing. At a pole, east and north are those along the meridian of each longitude.
class VectorField {
 public:
  /// Zero on the smallest grid: a placeholder to assign to.
  VectorField() : VectorField(Grid(8)) {}

  /// Zero.
  explicit VectorField(const Grid& grid)
      : VectorField(detail::Components{Field<double>(grid), Field<double>(grid)}) {}

  /// From values laid out as in `Field::values`.
  VectorField(const Grid& grid, std::span<const double> east, std::span<const double> north)
      : VectorField(detail::checked_vector({{grid, east}, {grid, north}})) {}

  explicit VectorField(const detail::Components& components);

  // There is no move, so a field is never empty.
  VectorField(const VectorField&) = default;
  VectorField& operator=(const VectorField&) = default;

  [[nodiscard]] const Grid& grid() const { return detail::components_of(*this).east.grid(); }

  /// Laid out as in `Field::values`.
  [[nodiscard]] std::span<const double> east() const& {
    return detail::components_of(*this).east.values();
  }
  [[nodiscard]] std::span<const double> north() const& {
    return detail::components_of(*this).north.values();
  }

  // A span into a temporary would dangle: give the field a name first.
  void east() const&& = delete;
  void north() const&& = delete;

  /// {east, north} at longitude `lambda` and colatitude `theta`, in O(nm).
  [[nodiscard]] std::array<double, 2> operator()(double lambda, double theta) const;

 private:
  friend const detail::Components& detail::components_of(const VectorField&);
  friend const std::array<Field<double>, 3>& detail::cartesian_of(const VectorField&);

  std::shared_ptr<const detail::VectorValues> values_;
};

/// The field of `f(lambda, theta)`, which returns {east, north}. It is called once for each grid
/// point, in order and on the calling thread.
template <detail::OfAnglesToVector F>
[[nodiscard]] VectorField sample_vector(const Grid& grid, F&& f) {
  const auto lambdas = grid.lambdas(), thetas = grid.thetas();
  const auto both = detail::make_field<std::complex<double>>(
      grid, "the sampled vector", [&](detail::GridRow row, std::span<std::complex<double>> values) {
        for (std::size_t q = 0; q < values.size(); ++q) {
          const std::array<double, 2> vector = f(lambdas[q], thetas[row.p]);
          values[q] = {vector[0], vector[1]};
        }
      });
  return detail::checked_vector(
      {detail::map_values(
           "east", [](auto z) { return z.real(); }, both),
       detail::map_values("north", [](auto z) { return z.imag(); }, both)});
}

[[nodiscard]] VectorField operator+(const VectorField& a, const VectorField& b);
[[nodiscard]] VectorField operator-(const VectorField& a, const VectorField& b);

template <detail::RealFactor T>
[[nodiscard]] VectorField operator*(const T& factor, const VectorField& a) {
  const auto& [east, north] = detail::components_of(a);
  return VectorField(detail::Components{factor * east, factor * north});
}

template <detail::RealFactor T>
[[nodiscard]] VectorField operator*(const VectorField& a, const T& factor) {
  return factor * a;
}

template <detail::RealFactor T>
[[nodiscard]] VectorField operator/(const VectorField& a, const T& divisor) {
  const auto& [east, north] = detail::components_of(a);
  return VectorField(detail::Components{east / divisor, north / divisor});
}

[[nodiscard]] inline VectorField operator-(const VectorField& a) { return -1.0 * a; }
[[nodiscard]] inline VectorField operator+(const VectorField& a) { return a; }
inline VectorField& operator+=(VectorField& a, const VectorField& b) { return a = a + b; }
inline VectorField& operator-=(VectorField& a, const VectorField& b) { return a = a - b; }

template <detail::RealFactor T>
VectorField& operator*=(VectorField& a, const T& factor) {
  return a = factor * a;
}

template <detail::RealFactor T>
VectorField& operator/=(VectorField& a, const T& divisor) {
  return a = a / divisor;
}

/// n × V: a quarter turn to the left, seen from outside.
[[nodiscard]] VectorField perp(const VectorField& a);
[[nodiscard]] Field<double> dot(const VectorField& a, const VectorField& b);

/// n·(V × W)
[[nodiscard]] Field<double> cross(const VectorField& a, const VectorField& b);

/// |V|
[[nodiscard]] Field<double> abs(const VectorField& a);

/// √∫|V|²
[[nodiscard]] double norm(const VectorField& a);

/// The largest |V| on the grid.
[[nodiscard]] double max_abs(const VectorField& a);

[[nodiscard]] VectorField resample(const VectorField& a, const Grid& grid);

}  // namespace spin
