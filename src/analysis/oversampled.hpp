// A field's series on a grid at least twice as fine in each direction.
#pragma once

#include <cstddef>

#include "field/angles.hpp"
#include "field/values.hpp"

namespace spin::detail {

/// A place in units of the fine grid's cells, from λ = -π and θ = 0.
struct Position {
  double column, row;
};

/// The rows and columns run on for `margin` cells over the poles and the date line, so a stencil
/// never has to wrap.
class Oversampled {
 public:
  static constexpr std::ptrdiff_t margin = 10;

  /// In each direction, a mode that advances by ξ radians a cell is multiplied by `gain(ξ)`.
  /// `values` is a whole field.
  Oversampled(const Values& values, FunctionRef<double(double)> gain);

  [[nodiscard]] size_t parts() const { return parts_; }
  [[nodiscard]] std::ptrdiff_t columns() const { return columns_; }
  [[nodiscard]] std::ptrdiff_t rows() const { return rows_; }

  /// Column 0 of a row of one part.
  [[nodiscard]] const double* row(std::ptrdiff_t p, size_t part = 0) const {
    return data_.data() + offset(p, part);
  }

  [[nodiscard]] Position position_of(Angles place) const;
  [[nodiscard]] Angles place_of(Position position) const;

 private:
  [[nodiscard]] std::ptrdiff_t offset(std::ptrdiff_t p, size_t part) const {
    const std::ptrdiff_t above = static_cast<std::ptrdiff_t>(part) * (rows_ + 2 * margin);
    return (above + margin + p) * (columns_ + 2 * margin) + margin;
  }

  void fill_margins(size_t part);

  size_t parts_;
  std::ptrdiff_t columns_, rows_;
  Buffer data_;  // [part][row][column]
};

}  // namespace spin::detail
