// Mistakes that must not compile. Each MISTAKE is built alone, and must give one error: the
// sentence that follows it, at the user's line, in under 2 kB. With none, the file must compile.
#include <spin/spin.hpp>

using namespace spin::symbols;
using namespace std::complex_literals;
using spin::System;

int main() {
  const auto start = sample(spin::Grid(8), x);
  const spin::Options options{.t_end = 1, .dt = 0.1};
  [[maybe_unused]] constexpr spin::VectorUnknown<3> U;
  // A long type, which must not find its way into the message.
  const auto rest = 1e-4 * lap(u) + u - 1.5 * u * abs2(u) + sin(x * y * t) / (2 + exp(-u * u));
  // clang-format off
#if defined(MISTAKE_no_equation)  // an unknown on the right-hand side has no equation
  return mean(solve(u_t = rest + v, start, options)) > 0;
#elif defined(MISTAKE_no_equation_in_solver)  // an unknown on the right-hand side has no equation
  spin::Solver solver(System{u_t = rest, v_t = w}, {start, start}, options);
  solver.step();
  return mean(solver.state()[0]) > 0;
#elif defined(MISTAKE_two_equations)  // there are two equations for one unknown
  const System pde{u_t = rest, u_t = lap(u)};
  return mean(solve(pde, {start, start}, options)[1]) > 0;
#elif defined(MISTAKE_derivative_on_right)  // such as u_t is on the right-hand side
  return describe(System{u_t = rest, v_t = rest + 2 * u_t}).empty();
#elif defined(MISTAKE_derivative_alone)  // such as u_t is on the right-hand side
  const auto pde = (u_t = u_t);
#elif defined(MISTAKE_derivative_as_factor)  // such as u_t is on the right-hand side
  const auto pde = (v_t * u_t = rest);
#elif defined(MISTAKE_too_few_fields)  // the number of initial fields is not the number of equations
  solve(System{u_t = rest, v_t = u}, start, options);
#elif defined(MISTAKE_too_many_fields)  // the number of initial fields is not the number of equations
  const auto [a, b, c] = solve(System{u_t = rest, v_t = u}, std::array{start, start, start}, options);
#elif defined(MISTAKE_not_fields)  // the initial data must be a Field
  solve(u_t = rest, cos(x), options);
#elif defined(MISTAKE_nonlinear_implicit)  // takes only constant multiples of unknowns
  solve(u_t = rest + implicit(u * u), start, options);
#elif defined(MISTAKE_variable_implicit)  // takes only constant multiples of unknowns
  const auto pde = (u_t = rest + implicit(z * u));
#elif defined(MISTAKE_buried_implicit)  // where it cannot join the linear part
  const auto pde = (u_t = rest + z * implicit(u));
#elif defined(MISTAKE_bare_grad)  // use it inside dot
  const auto pde = (u_t = rest + grad(u) * grad(u));
#elif defined(MISTAKE_dot_of_scalars)  // dot and div take gradients
  const auto pde = (u_t = rest + dot(u, grad(u)));
#elif defined(MISTAKE_vector_for_scalar)  // a vector is where a scalar belongs
  const auto pde = (u_t = rest * U);
#elif defined(MISTAKE_function_of_vector)  // a vector is where a scalar belongs
  const auto pde = (ddt(U) = rest * sin(U) * U);
#elif defined(MISTAKE_scalar_for_vector)  // a scalar is where a vector belongs
  const auto pde = (ddt(U) = rest);
#elif defined(MISTAKE_curl_of_field)  // a scalar is where a vector belongs
  return mean(curl(start)) > 0;
#elif defined(MISTAKE_mixed_sum)  // a vector and a scalar are added
  const auto pde = (ddt(U) = lap(U) + rest);
#elif defined(MISTAKE_field_for_vector)  // an initial field is of the wrong kind
  solve(ddt(U) = lap(U), start, options);
#elif defined(MISTAKE_fields_out_of_order)  // an initial field is of the wrong kind
  const auto [a, b] = solve(System{ddt(U) = grad(u), u_t = rest}, std::tuple{start, spin::VectorField()}, options);
#elif defined(MISTAKE_complex_flow)  // vector unknowns and vector fields are real
  solve(System{ddt(U) = lap(U), u_t = 1i * rest}, std::tuple{spin::VectorField(), start}, options);
#elif defined(MISTAKE_one_number_for_two_kinds)  // an unknown on the right-hand side has no equation
  solve(u_t = rest + div(spin::VectorUnknown<0>()), start, options);
#elif defined(MISTAKE_derivative_without_grid)  // without a grid, sample takes pointwise expressions
  return mean(sample(lap(x))) > 0;
#elif defined(MISTAKE_complex_min)  // min and max cannot order complex values
  const auto pde = (u_t = rest + min(1i * u, 1));
#elif defined(MISTAKE_min_of_complex_data)  // min and max cannot order complex values
  solve(u_t = rest + max(u, u), 1i * start, options);
#elif defined(MISTAKE_complex_condition)  // cannot order complex values, nor can a condition
  const auto pde = (u_t = rest + where(1i * u > 0, 1, 0));
#elif defined(MISTAKE_chained_comparison)  // write a < b && b < c
  const auto pde = (u_t = rest + where((0 < t) < 1, 1, 0));
#elif defined(MISTAKE_bad_operand)  // an operand is not a number, an expression or a Field
  const auto pde = (u_t = rest + std::string("2") * u);
#elif defined(MISTAKE_caret)  // is not a power in C++
  const auto pde = (u_t = rest - (u ^ 3));
#elif defined(MISTAKE_real_callable)  // the callable of pointwise
  solve(u_t = rest + 1i * pointwise([](double s) { return s; }, u), start, options);
#elif defined(MISTAKE_varying_global)  // the equation of a GlobalUnknown varies over the sphere
  const auto pde = (ddt(spin::GlobalUnknown<1>()) = rest);
#elif defined(MISTAKE_field_for_global)  // a number for each GlobalUnknown
  solve(System{u_t = rest, ddt(spin::GlobalUnknown<1>()) = mean(u)}, std::tuple{start, start}, options);
#elif defined(MISTAKE_bad_degree_function)  // the callable of by_degree or convolve
  const auto pde = (u_t = rest + by_degree(2.0, u));
#elif defined(MISTAKE_not_an_equation)  // this is not an equation
  solve(rest, start, options);
#elif defined(MISTAKE_unknown_in_sample)  // sample takes no unknown and no t
  return mean(sample(spin::Grid(8), rest)) > 0;
#elif defined(MISTAKE_ambiguous_callable)  // takes both (x, y, z) and (lambda, theta)
  return mean(sample(spin::Grid(8), [](double, double theta, double size = 1) { return size * theta; })) > 0;
#elif defined(MISTAKE_term_on_left)  // can be left of the =
  const auto pde = (u_t - lap(u) = rest);
#elif defined(MISTAKE_operator_on_left)  // can be left of the =
  solve(lap(u_t) = rest, start, options);
#elif defined(MISTAKE_derivative_of_product)  // ddt takes an unknown, not an expression
  const System pde{ddt(u * v) = rest, v_t = u};
#elif defined(MISTAKE_delay)  // an unknown cannot be taken at another time or place
  const auto pde = (u_t = rest + u(t - 1));
#elif defined(MISTAKE_conversion_without_grid)  // only if it has a field in it
  const spin::VectorField flow = perp(grad(z));
#elif defined(MISTAKE_layers_in_braces)  // braces take one field or number for each equation
  solve(System{u_t = rest, v_t = v}, {std::vector{start}, start}, options);
#elif defined(MISTAKE_complex_erf)  // take only real values
  const auto pde = (u_t = rest + erf(1i * u));
#elif defined(MISTAKE_expression_in_time)  // in_time takes a list of times
  const auto pde = (u_t = rest + spin::in_time({0, 1}, [](std::size_t) { return x; }));
#elif defined(MISTAKE_weight_of_other_shape)  // must have the type of the run's state
  const auto gradient = spin::Trajectory(u_t = rest, start, options).adjoint(std::vector{start});
#else
  save_png("a.png", start * z);
  return mean(solve(u_t = rest, start, options)) > 0 ? 1 : 0;
#endif
  // clang-format on
}
