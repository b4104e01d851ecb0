// Arithmetic on fields, point by point. Each operation gives a new field.
#pragma once

#include <spin/field/field.hpp>

namespace spin {
namespace detail {

template <class T>
concept FieldOrNumber = is_field<T> || Number<T>;

template <class A, class B>
concept FieldOperands = FieldOrNumber<A> && FieldOrNumber<B> && (is_field<A> || is_field<B>);

/// Gives the value of a field or a number at a grid point.
template <FieldOrNumber A>
auto reader(const A& a) {
  if constexpr (is_field<A>) {
    return [values = a.values().data()](std::size_t i) { return values[i]; };
  } else {
    return [value = static_cast<Promoted<A>>(a)](std::size_t) { return value; };
  }
}

template <FieldOrNumber... A>
const Grid& common_grid(const A&... operands) {
  const Grid* grid = nullptr;
  const auto check = [&]<class B>(const B& operand) {
    if constexpr (is_field<B>) {
      if (grid != nullptr) require_same_grid(*grid, operand.grid());
      grid = &operand.grid();
    }
  };
  (check(operands), ...);
  return *grid;
}

/// The field of `f(operands...)` at each grid point.
template <class F, FieldOrNumber... A>
auto map_values(const char* what, const F& f, const A&... operands) {
  const Grid& grid = common_grid(operands...);
  const auto at = [&f, ... read = reader(operands)](std::size_t i) { return f(read(i)...); };
  using T = Promoted<decltype(at(0))>;
  return make_field<T>(grid, what, [&](GridRow row, std::span<T> values) {
    for (std::size_t q = 0; q < values.size(); ++q) values[q] = at(row.local * values.size() + q);
  });
}

}  // namespace detail

#define SPIN_FIELD_OPERATOR(op, what)                                                     \
  template <class A, class B>                                                             \
    requires detail::FieldOperands<A, B>                                                  \
  [[nodiscard]] auto operator op(const A& a, const B& b) {                                \
    return detail::map_values(what, [](auto x, auto y) { return x op y; }, a, b);         \
  }                                                                                       \
  template <Scalar T, detail::FieldOrNumber B>                                            \
    requires std::convertible_to<decltype(std::declval<Field<T>>() op std::declval<B>()), \
                                 Field<T>>                                                \
  Field<T>& operator op##=(Field<T>& a, const B & b) {                                    \
    return a = a op b;                                                                    \
  }

SPIN_FIELD_OPERATOR(+, "the sum")
SPIN_FIELD_OPERATOR(-, "the difference")
SPIN_FIELD_OPERATOR(*, "the product")
SPIN_FIELD_OPERATOR(/, "the quotient")
#undef SPIN_FIELD_OPERATOR

template <Scalar T>
[[nodiscard]] Field<T> operator-(const Field<T>& f) {
  return -1.0 * f;
}

template <Scalar T>
[[nodiscard]] Field<T> operator+(const Field<T>& f) {
  return f;
}

}  // namespace spin
