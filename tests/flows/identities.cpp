// Vector calculus on fields, against closed forms and its own identities.
#include "support/problems.hpp"

using spin::VectorField;

namespace {

// Square or not, with a last panel that is full, nearly empty, or in between.
const std::pair<int, int> shapes[] = {{48, 48}, {46, 62}, {70, 44}, {64, 50}};

Field<double> noise(const Grid& grid, unsigned seed) { return random_field(grid, 0.9, seed); }

// From Cartesian components, and so not by way of any derivative.
VectorField random_vectors(const Grid& grid, unsigned seed) {
  return tangent(noise(grid, seed), noise(grid, seed + 100), noise(grid, seed + 200));
}

void for_random_fields(const auto& check) {
  for (unsigned seed = 0; seed < 8; ++seed) {
    CAPTURE(seed);
    const Grid grid(shapes[seed % 4].first, shapes[seed % 4].second);
    check(noise(grid, seed + 300), random_vectors(grid, seed), random_vectors(grid, seed + 400));
  }
}

// A gradient that has been through the grid's points, so that nothing can be simplified away.
VectorField gradient(const Field<double>& f) { return sample(f.grid(), grad(f)); }

}  // namespace

TEST_CASE("vectors have their closed forms everywhere, the poles included") {
  const Grid grid(16, 12);
  const auto spin_about_x = sample_vector(grid, [](double lambda, double theta) {
    return std::array{-std::cos(theta) * std::cos(lambda), std::sin(lambda)};
  });
  CHECK(distance(spin_about_x, sample(grid, tangent(0, -z, y))) < 1e-15);
  CHECK(distance(spin_about_x, sample(grid, -perp(grad(x)))) < 1e-14);
  CHECK(distance(curl(spin_about_x), sample(grid, 2 * x)) < 1e-13);
  CHECK(max_abs(div(spin_about_x)) < 1e-13);
  CHECK(distance(lap(spin_about_x), -2 * spin_about_x) < 1e-12);
  CHECK(distance(advect(spin_about_x, spin_about_x), sample(grid, x * grad(x))) < 1e-13);
  CHECK(distance(advect(spin_about_x, sample(grid, y)), sample(grid, -z)) < 1e-14);
  CHECK(distance(d_lambda(sample(grid, x * y)), sample(grid, x * x - y * y)) < 1e-14);
  CHECK(distance(sample(grid, spin::tangent(1, 2, 3)), sample(grid, grad(x + 2 * y + 3 * z))) <
        1e-14);
  CHECK(norm(spin_about_x) == doctest::Approx(std::sqrt(8 * pi / 3)));
  for (const double theta : {0.0, 0.123, 2.0, pi}) {
    const auto [east, north] = spin_about_x(0.7, theta);
    CHECK(std::hypot(east + std::cos(theta) * std::cos(0.7), north - std::sin(0.7)) < 1e-14);
  }
}

TEST_CASE("div perp grad and curl grad are zero, and div grad and curl perp grad are lap") {
  for_random_fields([](const auto& f, const auto&, const auto&) {
    CHECK(max_abs(div(perp(gradient(f)))) < 1e-10);
    CHECK(max_abs(curl(gradient(f))) < 1e-10);
    CHECK(distance(div(gradient(f)), lap(f)) < 1e-10);
    CHECK(distance(curl(perp(gradient(f))), lap(f)) < 1e-10);
    CHECK(max_abs(sample(f.grid(), curl(grad(f)) + div(perp(grad(f))))) == 0);
  });
}

TEST_CASE("Gauss's and Stokes's theorems hold, to rounding even for rough fields") {
  for_random_fields([](const auto& f, const auto& a, const auto&) {
    CHECK(std::abs(integral(f * div(a) + dot(a, gradient(f)))) < 1e-11);
    CHECK(std::abs(integral(f * curl(a) + cross(gradient(f), a))) < 1e-11);
    const VectorField rough = where(f > 0, a, 0);
    CHECK(std::abs(mean(div(rough))) < 1e-15 * max_abs(div(rough)));
    CHECK(std::abs(mean(curl(rough))) < 1e-15 * max_abs(curl(rough)));
  });
}

TEST_CASE("a vector is the sum of a gradient and a part with no divergence, which are orthogonal") {
  for_random_fields([](const auto&, const auto& a, const auto&) {
    const VectorField swirl = solenoidal(a), rest = gradient(inv_lap(div(a)));
    CHECK(distance(swirl + rest, a) < 1e-12);
    CHECK(distance(swirl, perp(gradient(inv_lap(curl(a))))) < 1e-12);
    CHECK(std::abs(integral(dot(swirl, rest))) < 1e-12);
    CHECK(distance(lap(a), gradient(div(a)) + perp(gradient(curl(a)))) < 1e-8);
    CHECK(distance(inv_lap(lap(a)), a) < 1e-11);
  });
}

TEST_CASE("the covariant derivative is the tangential part of the Cartesian one") {
  for_random_fields([](const auto&, const auto& a, const auto& b) {
    const auto part = [&](const auto& axis) {
      return advect(a, sample(a.grid(), dot(b, grad(axis))));
    };
    CHECK(distance(advect(a, b), tangent(part(x), part(y), part(z))) < 1e-10);
    CHECK(distance(advect(a, a), advect(a, 1 * a)) < 1e-10);
  });
}

TEST_CASE("turning and resampling commute with the calculus") {
  const Warnings warnings;
  const VectorField a = random_vectors(Grid(48), 1);
  const auto turn = [](const auto& field) { return rotate(field, 0.3, 1.9, -2.2); };
  CHECK(distance(curl(turn(a)), turn(curl(a))) < 1e-9);
  CHECK(distance(div(turn(a)), turn(div(a))) < 1e-9);
  CHECK(distance(resample(a, Grid(30, 64)), random_vectors(Grid(30, 64), 1)) < 1e-12);
  CHECK(warnings.messages.empty());
}

TEST_CASE("sample takes fields, derivatives and complex values, and checks them") {
  const Grid grid(32);
  const auto f = sample(grid, x * y);
  CHECK(same_bits(sample(grid, f + 0 * z), f));
  CHECK(distance(sample(grid, lap(f * z) + 1i * inv_lap(x)),
                 sample(grid, -12 * x * y * z - 0.5i * x)) < 1e-12);
  CHECK(distance(sample(grid, abs(dot(grad(1i * z), grad(z)))), sample(grid, 1 - z * z)) < 1e-14);
  CHECK(distance(sample(grid, lap(inv_lap(abs(z + 0 * f)))),
                 sample(grid, abs(z)) - mean(sample(grid, abs(z)))) < 1e-14);
  CHECK_FAILS("Grid(16) and Grid(32)", sample(Grid(16), grad(f)));
  CHECK_FAILS("not finite", sample(grid, grad(1 / z)));
  CHECK_FAILS("the sampled expression is", sample(grid, log(f - 2 + 0 * z)));
  CHECK_FAILS("the number 1 is where a vector belongs", sample(grid, where(z > 0, grad(f), 1)));
}

TEST_CASE("components that are no vector at a pole are warned of") {
  const Warnings warnings;
  const auto field = sample_vector(Grid(16), [](double, double) { return std::array{1.0, 0.0}; });
  REQUIRE(warnings.messages.size() == 1);
  CHECK(contains(warnings.messages[0], "not smooth there"));
}
