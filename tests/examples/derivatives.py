"""The examples that take derivatives of a run."""

import unittest

import numpy
from harness import Case, number_after


def largest_gain(m, degrees=60, rotation=2, nu=3e-3, time=5):
    """For one wavenumber of the example's jet, from a dense matrix on spherical harmonics."""
    z, weights = numpy.polynomial.legendre.leggauss(3 * degrees)
    stream = numpy.polynomial.Chebyshev.interpolate(lambda z: -0.3 * numpy.tanh((z - 0.5) / 0.3), 90)
    vorticity = (stream.deriv() * [0.5, 0, -0.5]).deriv()  # those coefficients are 1 - z²
    # Orthonormal polynomials, times sin^m, are the harmonics of order m.
    weighted = numpy.sqrt(weights * (1 - z * z) ** m)[:, None]
    basis = numpy.linalg.qr(weighted * numpy.polynomial.chebyshev.chebvander(z, degrees - 1))[0]
    degree = numpy.arange(m, m + degrees)
    size = degree * (degree + 1.0)

    def times(values):
        return basis.T @ (values[:, None] * basis)

    rate = 1j * m * (times(stream.deriv()(z)) + times(vorticity.deriv()(z) + 2 * rotation) / size)
    values, vectors = numpy.linalg.eig(rate - nu * numpy.diag(size))
    growth = vectors * numpy.exp(time * values) @ numpy.linalg.inv(vectors)
    return numpy.linalg.norm(growth * numpy.sqrt(size / size[:, None]), 2) ** 2


class Growth(Case):
    def test_matches_a_dense_matrix_and_the_full_equation(self):
        out, err = self.example("--out a")
        self.assertEqual(err, "")
        gain = max(largest_gain(m) for m in range(1, 10))
        self.assertAlmostEqual(number_after("Gain in energy: ", out) / gain, 1, 3)
        self.assertAlmostEqual(number_after("In the full equation: ", out) / gain, 1, 3)


class Recovery(Case):
    def test_finds_the_field_that_made_the_observations(self):
        out, err = self.example("--out a")
        self.assertEqual(err, "")
        self.assertLess(number_after("Largest error in p: ", out), 1e-3)


if __name__ == "__main__":
    unittest.main()
