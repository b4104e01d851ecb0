#pragma once

#include <complex>
#include <concepts>
#include <memory>
#include <span>
#include <spin/field/grid.hpp>
#include <spin/support/function_ref.hpp>
#include <spin/support/scalar.hpp>
#include <type_traits>

namespace spin {

template <Scalar T>
class Field;

namespace detail {

template <class T>
inline constexpr bool is_complex = false;
template <std::floating_point T>
inline constexpr bool is_complex<std::complex<T>> = true;

template <class T>
concept Number = std::is_arithmetic_v<T> || is_complex<T>;

/// The Scalar that holds any of these numbers.
template <Number... T>
using Promoted = std::conditional_t<(is_complex<T> || ...), std::complex<double>, double>;

template <Scalar T>
inline constexpr std::size_t parts_of = is_complex<T> ? 2 : 1;

template <class T>
inline constexpr bool is_field = false;
template <Scalar T>
inline constexpr bool is_field<Field<T>> = true;

/// What an unknown's state is: a Field, a VectorField or a number.
enum class StateKind { scalar, vector, global };

/// A real or complex field with its type erased, as the compiled library sees it.
class Values;
using SharedValues = std::shared_ptr<const Values>;

template <Scalar T>
const SharedValues& shared_values(const Field<T>& field) {
  return field.values_;
}

/// Row p of the grid, which is row `local` of those that this process holds.
struct GridRow {
  std::size_t p, local;
};

/// Calls `fill` for each row in turn, and fails if `what` is then not finite.
SharedValues fill_rows(const Grid& grid, std::size_t parts, const char* what,
                       FunctionRef<void(GridRow, double*)> fill);
SharedValues copy_values(const Grid& grid, std::size_t parts, const double* values,
                         std::size_t count);
SharedValues values_from_coefficients(const Grid& grid, std::size_t parts,
                                      std::span<const std::complex<double>> coefficients);

/// The state of a global unknown, in the place of a field. It has no grid to speak of.
SharedValues number_values(std::complex<double> number, std::size_t parts);
std::complex<double> number_of(const Values& values);

SharedValues as_complex(const SharedValues& values);

const Grid& grid_of(const Values& values);
std::span<const double> doubles_of(const Values& values);
std::span<const std::complex<double>> coefficients_of(const Values& values);
std::complex<double> value_at(const Values& values, double lambda, double theta);
std::complex<double> value_at(const Values& values, double x, double y, double z);

/// Fails unless the two are equal.
void require_same_grid(const Grid& a, const Grid& b);

/// The field whose rows of n values `fill(row, values)` writes.
template <Scalar T, std::invocable<GridRow, std::span<T>> Fill>
Field<T> make_field(const Grid& grid, const char* what, const Fill& fill) {
  const auto n = static_cast<std::size_t>(grid.n());
  return Field<T>(fill_rows(grid, parts_of<T>, what, [&](GridRow row, double* values) {
    fill(row, std::span(reinterpret_cast<T*>(values), n));
  }));
}

}  // namespace detail

/// A smooth function on the sphere, held as its values on a grid. They are always finite.
/// Values never change in place, so copies share them and cost nothing.
template <Scalar T>
class Field {
 public:
  using value_type = T;

  /// Zero on the smallest grid: a placeholder to assign to.
  Field() : Field(Grid(8)) {}

  explicit Field(const Grid& grid, T constant = T())
      : Field(detail::make_field<T>(grid, "the constant", [&](detail::GridRow, std::span<T> row) {
          for (T& value : row) value = constant;
        })) {}

  /// From values laid out as in `values()`.
  Field(const Grid& grid, std::span<const T> values)
      : values_(detail::copy_values(grid, detail::parts_of<T>,
                                    reinterpret_cast<const double*>(values.data()),
                                    values.size())) {}

  /// From coefficients laid out as in `coefficients()`.
  [[nodiscard]] static Field from_coefficients(const Grid& grid,
                                               std::span<const std::complex<double>> coefficients) {
    return Field(detail::values_from_coefficients(grid, detail::parts_of<T>, coefficients));
  }

  /// A real field converts to a complex one.
  template <std::same_as<double> Real>
    requires detail::is_complex<T>
  Field(const Field<Real>& real) : values_(detail::as_complex(detail::shared_values(real))) {}

  explicit Field(detail::SharedValues values) : values_(std::move(values)) {}

  // There is no move, so a field is never empty.
  Field(const Field&) = default;
  Field& operator=(const Field&) = default;

  [[nodiscard]] const Grid& grid() const { return detail::grid_of(*values_); }

  /// The value at (lambdas()[q], thetas()[p]) is at p * n + q.
  [[nodiscard]] std::span<const T> values() const& {
    const auto doubles = detail::doubles_of(*values_);
    return {reinterpret_cast<const T*>(doubles.data()), doubles.size() / detail::parts_of<T>};
  }

  /// The coefficient of e^{ijθ} e^{ikλ}, for j = 0..m/2 and k = -n/2..n/2-1, is at
  /// j * n + k + n/2. That of -j is (-1)^k times that of j. The Nyquist modes j = m/2 and
  /// k = -n/2 stand for cos(mθ/2) and cos(nλ/2). The first call computes them.
  [[nodiscard]] std::span<const std::complex<double>> coefficients() const& {
    return detail::coefficients_of(*values_);
  }

  // A span into a temporary would dangle: give the field a name first.
  void values() const&& = delete;
  void coefficients() const&& = delete;

  /// The value at longitude `lambda` and colatitude `theta`, in O(nm).
  [[nodiscard]] T operator()(double lambda, double theta) const {
    return narrow(detail::value_at(*values_, lambda, theta));
  }

  /// The value in the direction (x, y, z).
  [[nodiscard]] T operator()(double x, double y, double z) const {
    return narrow(detail::value_at(*values_, x, y, z));
  }

 private:
  friend const detail::SharedValues& detail::shared_values<T>(const Field&);

  static T narrow(std::complex<double> value) {
    if constexpr (detail::is_complex<T>) {
      return value;
    } else {
      return value.real();
    }
  }

  detail::SharedValues values_;
};

}  // namespace spin
