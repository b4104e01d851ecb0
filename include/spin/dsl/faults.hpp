// Mistakes in an equation, each reported in one sentence.
//
// A trait that cannot fail finds the Fault. The function that was misused then returns a
// Refused<fault>, so the assertion fires at the user's line, and no tree's type is printed.
#pragma once

#include <initializer_list>

namespace spin::detail {

enum class Fault {
  none,
  reported,  ///< already, by an earlier Refused
  bad_operand,
  caret,
  derivative_on_right,
  bad_left_side,
  derivative_of_expression,
  called_unknown,
  bad_data,
  complex_stretching,
  needs_real,
  needs_scalar,
  needs_vector,
  mixed_sum,
  complex_vector,
  varying_global,
  bad_degree_function,
  nonlinear_implicit,
  buried_implicit,
  complex_order,
  chained,
  bad_callable,
  not_an_equation,
  two_equations,
  no_equation,
  not_fields,
  field_count,
  field_kind,
  changing_sample,
  not_of_xyz,
  no_grid,
  bad_braces,
};

constexpr Fault first_of(std::initializer_list<Fault> faults) {
  for (const Fault fault : faults) {
    if (fault != Fault::none) return fault;
  }
  return Fault::none;
}

constexpr Fault unless(bool fine, Fault fault) { return fine ? Fault::none : fault; }

struct Nothing {};

/// `StandIn` is what the caller expected, so that no further errors follow from this one.
template <Fault F, class StandIn = Nothing>
struct Refused : StandIn {
  // clang-format off
  static_assert(F != Fault::bad_operand,
    "spin: an operand is not a number, an expression or a Field; convert it to double, wrap a function in pointwise(f, u), or a std::vector in by_layer(...)");
  static_assert(F != Fault::caret,
    "spin: ^ is not a power in C++; write pow<2>(u) or pow(u, 1.5)");
  static_assert(F != Fault::derivative_on_right,
    "spin: a time derivative such as u_t is on the right-hand side; substitute its equation there, or add an unknown for it");
  static_assert(F != Fault::bad_left_side,
    "spin: only a time derivative such as u_t, or a multiple of it, can be left of the =; move other terms to the right, and undo lap(u_t) there with inv_lap or helmholtz");
  static_assert(F != Fault::derivative_of_expression,
    "spin: ddt takes an unknown, not an expression; make that expression an unknown of its own, or apply the product rule");
  static_assert(F != Fault::called_unknown,
    "spin: an unknown cannot be taken at another time or place; for a delay, keep past states and set an Input from an observer; for a layer, write layer(u, k)");
  static_assert(F != Fault::bad_data,
    "spin: in_time takes a list of times, and a std::vector of numbers, Fields or VectorFields, or a callable that returns one from its index; sample an expression first");
  static_assert(F != Fault::complex_stretching,
    "spin: the matrix of helmholtz must be real; write a complex problem's layers as twice as many real ones");
  static_assert(F != Fault::needs_real,
    "spin: atan2, hypot, erf, erfc, expm1, log1p, sign and floor take only real values; use real(...), imag(...) or abs(...)");
  static_assert(F != Fault::needs_scalar,
    "spin: a vector is where a scalar belongs; use it inside dot(V, W), cross(V, W), div(V) or curl(V), and write advect(V, W) for V.grad(W)");
  static_assert(F != Fault::needs_vector,
    "spin: a scalar is where a vector belongs; dot and div take gradients and other vectors, as do curl, perp and a VectorUnknown's equation");
  static_assert(F != Fault::mixed_sum,
    "spin: a vector and a scalar are added; take grad(...) of the scalar, or div(...), curl(...) or dot(...) of the vector");
  static_assert(F != Fault::complex_vector,
    "spin: vector unknowns and vector fields are real, so nothing beside them can be complex; write a complex unknown as two real ones");
  static_assert(F != Fault::varying_global,
    "spin: the equation of a GlobalUnknown varies over the sphere; put fields, x, y and z inside mean(...) or integral(...)");
  static_assert(F != Fault::bad_degree_function,
    "spin: the callable of by_degree or convolve must be const, take a double, and return a number");
  static_assert(F != Fault::nonlinear_implicit,
    "spin: implicit(...) takes only constant multiples of unknowns and of their lap, grad, perp, div or curl; move the other terms outside it");
  static_assert(F != Fault::buried_implicit,
    "spin: implicit(...) is inside a function or a variable factor, where it cannot join the linear part; make it a term of its own");
  static_assert(F != Fault::complex_order,
    "spin: min and max cannot order complex values, nor can a condition; use real(...), imag(...) or abs(...)");
  static_assert(F != Fault::chained,
    "spin: C++ reads a < b < c as (a < b) < c; write a < b && b < c");
  static_assert(F != Fault::bad_callable,
    "spin: the callable of pointwise(...) must be const, return a number, and take a double for each real operand and a std::complex<double> for each complex one");
  static_assert(F != Fault::not_an_equation,
    "spin: this is not an equation; write (u_t = ...) or System{u_t = ..., v_t = ...}");
  static_assert(F != Fault::two_equations,
    "spin: there are two equations for one unknown; keep one, or give each Unknown<N> its own N");
  static_assert(F != Fault::no_equation,
    "spin: an unknown on the right-hand side has no equation; give it one, as in System{u_t = ..., v_t = ...}");
  static_assert(F != Fault::not_fields,
    "spin: the initial data must be a Field or a VectorField, a std::vector of layers, or a std::array or std::tuple of those; make one with sample(grid, ...)");
  static_assert(F != Fault::field_count,
    "spin: the number of initial fields is not the number of equations; pass a std::array or std::tuple with one field for each equation");
  static_assert(F != Fault::field_kind,
    "spin: an initial field is of the wrong kind; give a Field for each Unknown, a VectorField for each VectorUnknown and a number for each GlobalUnknown, in the order of the equations");
  static_assert(F != Fault::changing_sample,
    "spin: sample takes no unknown and no t, nor noise; put a field or a number in its place");
  static_assert(F != Fault::not_of_xyz,
    "spin: without a grid, sample takes pointwise expressions of x, y and z only; write sample(grid, ...)");
  static_assert(F != Fault::no_grid,
    "spin: an expression converts to a field, or its mean or integral to a number, only if it has a field in it and no unknown or t; write sample(grid, ...)");
  static_assert(F != Fault::bad_braces,
    "spin: braces take one field or number for each equation, in order, and no layers; write std::tuple{...}");
  // clang-format on
};

template <class T>
inline constexpr bool is_refused = false;
template <Fault F, class StandIn>
inline constexpr bool is_refused<Refused<F, StandIn>> = true;

}  // namespace spin::detail
