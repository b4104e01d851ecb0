// A field between its grid points: many values at once, extrema and rotations.
#pragma once

#include <span>
#include <spin/field/vector_field.hpp>
#include <vector>

namespace spin {

/// f(lambdas[i], thetas[i]) for each i. It costs a few transforms, and then O(1) for each point.
template <Scalar T>
[[nodiscard]] std::vector<T> evaluate(const Field<T>& f, std::span<const double> lambdas,
                                      std::span<const double> thetas);

/// {east, north} at each point. At a pole, they are those of the meridian lambdas[i].
[[nodiscard]] std::vector<std::array<double, 2>> evaluate(const VectorField& field,
                                                          std::span<const double> lambdas,
                                                          std::span<const double> thetas);

/// A value, and a place where a field takes it, with λ in [-π, π] and θ in [0, π].
struct Extremum {
  double value = 0, lambda = 0, theta = 0;
};

/// Over the whole sphere, not only the grid.
[[nodiscard]] Extremum minimum(const Field<double>& f);
[[nodiscard]] Extremum maximum(const Field<double>& f);

/// The field g with g(Qr) = f(r), where Q = Rz(phi) Rx(theta) Rz(psi) and each R turns
/// anticlockwise about its axis. These are Chebfun's ZXZ Euler angles, and
/// `rotate(g, -psi, -theta, -phi)` undoes them. g is on the grid of f, with a warning if that
/// grid cannot hold it to a relative 1e-10.
template <Scalar T>
[[nodiscard]] Field<T> rotate(const Field<T>& f, double phi, double theta, double psi);

/// The field W with W(Qr) = Q V(r).
[[nodiscard]] VectorField rotate(const VectorField& field, double phi, double theta, double psi);

}  // namespace spin
