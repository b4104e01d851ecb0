#include <cmath>
#include <spin/field/inner.hpp>

#include "field/values.hpp"
#include "support/message.hpp"

namespace spin::detail {
namespace {

using Z = std::complex<double>;

bool has_finite_parts(Z z) { return std::isfinite(z.real()) && std::isfinite(z.imag()); }

// Their types already agree.
void require_one_shape(const AnyState& a, const AnyState& b, const char* caller) {
  for (size_t i = 0; i < a.layers.size(); ++i) {
    if (a.layers[i] == b.layers[i]) continue;
    fail(caller, " was given states with ", a.layers[i].value_or(1), " and ",
         b.layers[i].value_or(1), " layers", a.layers.size() > 1 ? text(" of unknown ", i) : "",
         "; give both the same number");
  }
  for (size_t i = 0; i < a.values.size(); ++i)
    require_same_grid(a.values[i]->grid, b.values[i]->grid);
}

Z inner_of_fields(const Values& a, const Values& b, Parity parity) {
  const Normalised f(a), g = &a == &b ? f : Normalised(b);
  const Z product = scaled_inner(*f.values, *g.values, 1, parity);
  const int exponent = f.exponent + g.exponent;
  return {std::ldexp(product.real(), exponent), std::ldexp(product.imag(), exponent)};
}

Z inner_of_layers(StateKind kind, const SharedValues* a, const SharedValues* b) {
  if (kind == StateKind::vector)
    return inner_of_fields(*a[0], *b[0], Parity::flipped) +
           inner_of_fields(*a[1], *b[1], Parity::flipped);
  if (kind == StateKind::scalar) return inner_of_fields(**a, **b, Parity::natural);
  return std::conj(number_of(**a)) * number_of(**b);
}

template <Scalar T>
SharedValues combine_fields(T a, const SharedValues& x, T b, const SharedValues& y) {
  const auto combination = [a, b](T f, T g) { return a * f + b * g; };
  return shared_values(map_values("the linear combination", combination, Field<T>(x), Field<T>(y)));
}

SharedValues combine_numbers(Z a, Z x, Z b, Z y, size_t parts) {
  const Z sum = a * x + b * y;
  if (!has_finite_parts(sum)) {
    fail("the linear combination of the numbers ", exact(x), " and ", exact(y),
         " overflows; scale them or their weights down");
  }
  return number_values(sum, parts);
}

}  // namespace

Z inner_of_states(const AnyState& a, const AnyState& b) {
  require_one_shape(a, b, "inner");
  Z sum = 0;
  for (size_t i = 0; i < a.kinds.size(); ++i) {
    for (size_t layer = 0; layer < a.layers[i].value_or(1); ++layer)
      sum += inner_of_layers(a.kinds[i], a.first_of(i, layer), b.first_of(i, layer));
  }
  if (!has_finite_parts(sum)) fail("the inner product overflows, beyond 1e308; scale a state down");
  return sum;
}

ErasedState combine_states(Z a, const AnyState& x, Z b, const AnyState& y,
                           bool has_complex_weights) {
  if (!has_finite_parts(a) || !has_finite_parts(b)) {
    fail("linear_combination was given the weights ", exact(a), " and ", exact(b),
         "; give finite ones");
  }
  require_one_shape(x, y, "linear_combination");
  ErasedState sum;
  for (size_t i = 0; i < x.values.size(); ++i) {
    const SharedValues &f = x.values[i], &g = y.values[i];
    const bool is_real = !has_complex_weights && f->parts == 1 && g->parts == 1;
    if (f->is_number) {
      sum.push_back(combine_numbers(a, number_of(*f), b, number_of(*g), is_real ? 1 : 2));
    } else if (is_real) {
      sum.push_back(combine_fields(a.real(), f, b.real(), g));
    } else {
      sum.push_back(combine_fields(a, as_complex(f), b, as_complex(g)));
    }
  }
  return sum;
}

}  // namespace spin::detail
