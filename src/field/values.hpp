// What a Field holds, and its way to and from the spectral floor.
#pragma once

#include <mutex>
#include <spin/field/field.hpp>

#include "field/geometry.hpp"
#include "spectral/transform.hpp"

namespace spin::detail {

class Values {
 public:
  /// Zeros, to be filled before they are shared. Fails if they will not fit in memory.
  Values(const Grid& grid, size_t parts);

  /// Fails, naming `what` and the place, unless every value is finite.
  void require_finite(const char* what) const;

  [[nodiscard]] const Layout& layout() const { return layout_of(grid); }

  /// At one of this rank's points. A number is the same at all.
  [[nodiscard]] std::complex<double> at(size_t point) const {
    const double* value = data.data() + (is_number ? 0 : point * parts);
    return {value[0], parts == 2 ? value[1] : 0};
  }

  Grid grid;
  size_t parts;
  Buffer data;             // [my row][λ][part]
  bool is_number = false;  // see `number_values`

  mutable std::once_flag has_coefficients;
  mutable Buffer coefficients;
};

/// That of all the fields of a state, which must be one. With none, it is the smallest.
const Grid& grid_of_state(std::span<const SharedValues> state);

/// 2^exponent times the field. Fails, naming `what`, if that overflows.
SharedValues times_power_of_two(const Values& values, int exponent, const char* what);

/// A field as 2^exponent times one whose values are below 1, and reach 1/2 unless all are zero. Its
/// transforms neither overflow nor lose digits to underflow.
struct Normalised {
  explicit Normalised(const Values& field);

  int exponent = 0;
  SharedValues values;
};

/// ∫ conj(scale f) (scale g), exact for the series of two fields on one grid; or with the
/// flipped parity, of two components of vectors.
std::complex<double> scaled_inner(const Values& f, const Values& g, double scale,
                                  Parity parity = Parity::natural);

/// Fails unless c is finite, and clear of every l(l+1).
void check_helmholtz_shift(std::complex<double> c);

/// A field's modes, with all that is needed to work on them.
class Spectrum {
 public:
  /// Of zero.
  Spectrum(const Grid& grid, size_t parts);
  explicit Spectrum(const Values& values, Filter filter = {}, Parity parity = Parity::natural);

  [[nodiscard]] const Layout& layout() const { return layout_of(grid); }

  /// Calls `work(task, part, modes of that part of the panel)` for all of them.
  void for_each(FunctionRef<void(Task, size_t, double*)> work);

  /// Fails, naming `what`, if the values are not finite.
  [[nodiscard]] SharedValues to_values(const char* what, Parity parity = Parity::natural);

  Grid grid;
  size_t parts;
  Transform transform;
  Mixed mixed;  // free for use as scratch
  Modes modes;
};

/// Calls `take(p, values of row p)` on rank 0 for every row in order, holding one row at a time.
/// If it throws, every rank throws.
void stream_rows(const Values& values, FunctionRef<void(size_t, std::span<const double>)> take);

}  // namespace spin::detail
