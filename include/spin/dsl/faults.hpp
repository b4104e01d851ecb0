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
  bare_grad,
  needs_grad,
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
  not_of_xyz,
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
    "spin: an operand is not a number, an expression or a Field; convert it to double, or wrap a function in pointwise(f, u)");
  static_assert(F != Fault::caret,
    "spin: ^ is not a power in C++; write pow<2>(u) or pow(u, 1.5)");
  static_assert(F != Fault::derivative_on_right,
    "spin: a time derivative such as u_t is on the right-hand side; substitute its equation there, or add an unknown for it");
  static_assert(F != Fault::bare_grad,
    "spin: grad(...) is a vector; use it inside dot(grad(a), grad(b)) or div(a*grad(b))");
  static_assert(F != Fault::needs_grad,
    "spin: dot and div take gradients; write dot(grad(a), grad(b)) or div(a*grad(b))");
  static_assert(F != Fault::nonlinear_implicit,
    "spin: implicit(...) takes only constant multiples of unknowns and their Laplacians; move the other terms outside it");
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
    "spin: the initial data must be a Field, or a std::array of them; make one with sample(grid, ...)");
  static_assert(F != Fault::field_count,
    "spin: the number of initial fields is not the number of equations; pass a std::array with one Field for each equation");
  static_assert(F != Fault::not_of_xyz,
    "spin: sample takes pointwise expressions of x, y and z only; use lap and arithmetic on the Field that it returns");
  // clang-format on
};

template <class T>
inline constexpr bool is_refused = false;
template <Fault F, class StandIn>
inline constexpr bool is_refused<Refused<F, StandIn>> = true;

}  // namespace spin::detail
