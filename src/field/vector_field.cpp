// Whatever goes between grid points is done on the Cartesian components, as scalars.
#include <cmath>
#include <optional>
#include <spin/field/calculus.hpp>
#include <spin/field/vector_field.hpp>

#include "field/compass.hpp"
#include "field/values.hpp"
#include "support/message.hpp"

namespace spin {
namespace detail {

struct VectorValues {
  explicit VectorValues(const Components& components) : components(components) {}

  Components components;
  mutable std::once_flag has_cartesian;
  mutable std::optional<std::array<Field<double>, 3>> cartesian;
};

namespace {

// The field of `f(frame, index of the point)`.
template <std::invocable<const Compass&, size_t> F>
Field<double> by_frame(const Grid& grid, const F& f) {
  const Geometry& geometry = geometry_of(grid);
  return make_field<double>(grid, "the vector", [&](GridRow row, std::span<double> values) {
    for (size_t q = 0; q < values.size(); ++q)
      values[q] = f(Compass(geometry, row.p, q), row.local * values.size() + q);
  });
}

// How far the vectors of the pole rows are from those at their first longitudes.
double spread_at_poles(const VectorField& field) {
  const Geometry& geometry = geometry_of(field.grid());
  const Layout& layout = geometry.layout;
  double spread = 0;
  for (const size_t p : {size_t{0}, layout.rows - 1}) {
    if (!layout.my_rows.contains(p)) continue;
    const auto part = [&](size_t q, size_t i) {
      const Compass frame(geometry, p, q);
      const size_t at = (p - layout.my_rows.first) * layout.n + q;
      return field.east()[at] * frame.east[i] + field.north()[at] * frame.north[i];
    };
    for (size_t q = 1; q < layout.n; ++q)
      spread = std::max(spread, std::hypot(part(q, 0) - part(0, 0), part(q, 1) - part(0, 1)));
  }
  return layout.ranks->max(spread);
}

}  // namespace

const Components& components_of(const VectorField& field) { return field.values_->components; }

const std::array<Field<double>, 3>& cartesian_of(const VectorField& field) {
  const VectorValues& values = *field.values_;
  std::call_once(values.has_cartesian, [&] {
    const auto part = [&, east = field.east(), north = field.north()](size_t i) {
      return by_frame(field.grid(), [&](const Compass& frame, size_t at) {
        return east[at] * frame.east[i] + north[at] * frame.north[i];
      });
    };
    values.cartesian = {part(0), part(1), part(2)};
  });
  return *values.cartesian;
}

VectorField from_cartesian(const std::array<Field<double>, 3>& xyz) {
  const auto component = [&, x = xyz[0].values(), y = xyz[1].values(),
                          z = xyz[2].values()](Xyz Compass::* unit) {
    return by_frame(xyz[0].grid(), [&](const Compass& frame, size_t at) {
      return along(frame.*unit, {x[at], y[at], z[at]});
    });
  };
  return VectorField(Components{component(&Compass::east), component(&Compass::north)});
}

VectorField checked_vector(const Components& components) {
  const VectorField field(components);
  const double spread = spread_at_poles(field), size = max_abs(field);
  if (spread <= 1e-6 * size) return field;
  ranks_of(field.grid()).on_first([&] {
    send_warning(warning_text("the vectors at a pole differ by ", rounded(spread / size, 2),
                              " of the largest, so the field is not smooth there; check that the "
                              "components are east and north, and that theta is the colatitude"),
                 "vector");
  });
  return field;
}

}  // namespace detail

using namespace detail;

VectorField::VectorField(const Components& components)
    : values_(std::make_shared<const VectorValues>(components)) {}

std::array<double, 2> VectorField::operator()(double lambda, double theta) const {
  const auto& [x, y, z] = cartesian_of(*this);
  return east_and_north({x(lambda, theta), y(lambda, theta), z(lambda, theta)}, lambda, theta);
}

VectorField operator+(const VectorField& a, const VectorField& b) {
  const Components &p = components_of(a), &q = components_of(b);
  return VectorField(Components{p.east + q.east, p.north + q.north});
}

VectorField operator-(const VectorField& a, const VectorField& b) {
  const Components &p = components_of(a), &q = components_of(b);
  return VectorField(Components{p.east - q.east, p.north - q.north});
}

VectorField perp(const VectorField& a) {
  return VectorField(Components{-components_of(a).north, components_of(a).east});
}

Field<double> dot(const VectorField& a, const VectorField& b) {
  const Components &p = components_of(a), &q = components_of(b);
  const auto product = [](double e, double n, double f, double m) { return e * f + n * m; };
  return map_values("the product", product, p.east, p.north, q.east, q.north);
}

Field<double> cross(const VectorField& a, const VectorField& b) { return dot(perp(a), b); }

// Not of the Cartesian components, which have one degree more than the grid may hold.
double norm(const VectorField& a) {
  const double size = std::max(max_abs(a), std::numeric_limits<double>::min());
  const auto square = [&](const Field<double>& part) {
    return scaled_inner(*shared_values(part), *shared_values(part), 1 / size, Parity::flipped)
        .real();
  };
  return size * std::sqrt(square(components_of(a).east) + square(components_of(a).north));
}

Field<double> abs(const VectorField& a) {
  const auto length = [](double east, double north) { return std::hypot(east, north); };
  return map_values("the length", length, components_of(a).east, components_of(a).north);
}

double max_abs(const VectorField& a) { return max_abs(abs(a)); }

}  // namespace spin
