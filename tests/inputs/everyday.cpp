// Latitude and longitude, a vector's components, zonal means, and the further functions.
#include "support/problems.hpp"
#include "support/tangent.hpp"

using spin::latitude;
using spin::longitude;
using spin::VectorField;

namespace {

const Grid grid(32);

}  // namespace

TEST_CASE("the latitude and the longitude, in samples and in equations") {
  const auto angles =
      sample(grid, [](double lambda, double theta) { return 3 * lambda + pi / 2 - theta; });
  CHECK(distance(sample(grid, 3 * longitude + latitude), angles) < 1e-14);
  CHECK(distance(sample(grid, latitude), sample(grid, asin(z))) < 1e-14);
  CHECK(distance(sample(grid, sample(sin(latitude))), sample(grid, z)) < 1e-14);
  const auto pde = (u_t = cos(latitude) * cos(longitude) + sin(latitude));
  CHECK(distance(tendency(pde, angles * 0), sample(grid, x + z)) < 1e-14);
  CHECK(contains(describe(pde), "cos(latitude)*cos(longitude)"));
}

TEST_CASE("the further functions equal the standard library's, and have derivatives") {
  const auto a = 0.9 * pattern_a(grid), b = 0.5 * pattern_b(grid) + 0.01;
  const auto smooth = [](const auto& p, const auto& q) {
    using std::acos, std::asin, std::atan, std::atan2, std::erf, std::erfc, std::expm1, std::hypot,
        std::log1p;
    return asin(p) + 2 * acos(q) + 3 * atan(p * q) + atan2(q, 2 + p) + erf(p) + 2 * erfc(q) +
           expm1(p) + log1p(q) + hypot(p, 1 + q);
  };
  const auto expected = pointwise([&](double p, double q) { return smooth(p, q); }, a, b);
  CHECK(distance(smooth(a, b), expected) < 1e-14);
  CHECK(distance(sample(grid, smooth(a + 0 * z, b + 0 * z)), expected) < 1e-14);
  CHECK(tangent_error(
            System{u_t = smooth(u, v), v_t = clamp(u, -0.5, v) + floor(u + 5.0001) * sign(v) * u},
            std::array{a, b}, std::array{b, a}) < 1e-7);
  CHECK(tangent_error(u_t = asin(u) + acos(u * u) + atan(u), a + 1i * b, b + 0.5i * a) < 1e-7);

  const auto steps = pointwise(
      [](double p, double q) {
        return std::floor(3 * p) + (q > 0 ? 10 : -10) + std::clamp(p, -0.2, 0.3);
      },
      a, b);
  CHECK(distance(floor(3 * a) + 10 * sign(b) + clamp(a, -0.2, 0.3), steps) == 0);
  CHECK(distance(
            sample(grid, floor(3 * a + 0 * z) + 10 * sign(b + 0 * z) + clamp(a + 0 * z, -0.2, 0.3)),
            steps) == 0);
  CHECK(max_abs(sign(0 * a)) == 0);
  CHECK(max_abs(expm1(1e-20 + 0 * a)) == 1e-20);
  CHECK_FAILS("not finite", tendency(u_t = sign(log(u)), a));
  CHECK(distance(steady_state(u_t = lap(u) + 0.5 - erf(u), 0.1 * a),
                 Field<double>(grid, 0.4769362762044699)) < 1e-9);
}

TEST_CASE("a sign that flips within a fixed step is warned of") {
  const Warnings warnings;
  static_cast<void>(solve(u_t = 2 + sign(u - 10.3), Field<double>(grid), {.t_end = 11, .dt = 0.5}));
  CHECK(warnings.messages.size() == 1);
}

TEST_CASE("a vector's components, its zonal mean and its derivative in longitude") {
  const VectorField V = flow_b(grid);
  CHECK(std::ranges::equal(V.east(),
                           spin::detail::doubles_of(*spin::detail::shared_values(east(V)))));
  CHECK(distance(east_north(east(V), north(V)), V) == 0);
  CHECK(distance(sample(grid, east_north(cos(latitude), 0)), sample(grid, -perp(grad(z)))) < 1e-13);
  CHECK(distance(tendency(ddt(wind) = east_north(-north(wind), east(wind)), V), perp(V)) < 1e-9);

  CHECK(distance(zonal_mean(sample(grid, x * x + y * z + z)), sample(grid, (1 - z * z) / 2 + z)) <
        1e-14);
  CHECK(distance(zonal_mean(sample(grid, 1i * x * x)), sample(grid, 0.5i * (1 - z * z))) < 1e-14);
  const auto wave = grad(x * y) + perp(grad(x * z));
  const auto jet = perp(grad(z * z)) + grad(z);
  CHECK(distance(zonal_mean(sample(grid, wave + jet)), sample(grid, jet)) < 1e-12);
  CHECK(distance(sample(grid, zonal_mean(x * grad(x))), sample(grid, -z * grad(z) / 2)) < 1e-12);
  CHECK(distance(d_lambda(sample(grid, wave + jet)),
                 sample(grid, grad(x * x - y * y) - perp(grad(y * z)))) < 1e-12);
  CHECK(tangent_error(ddt(wind) = zonal_mean(east(wind) * wind) + d_lambda(north(wind) * wind), V,
                      flow_a(grid)) < 1e-7);
}

TEST_CASE("a quasilinear barotropic flow conserves its energy and its enstrophy") {
  const Grid fine(96);
  const auto psi = inv_lap(u);
  const auto eddies = jacobian(psi - zonal_mean(psi), u - zonal_mean(u));
  const auto pde = (u_t = -jacobian(psi, u + 2 * z) + eddies - zonal_mean(eddies));
  const auto start = sample(fine, lap(0.3 * z * z * z + 0.2 * x * z + 0.2 * x * y * (1 + z)));
  const auto energy = [](const Field<double>& f) { return -integral(f * inv_lap(f)) / 2; };
  const auto end = solve(pde, start, {.t_end = 4, .tolerance = 1e-8});
  CHECK(std::abs(energy(end) / energy(start) - 1) < 1e-8);
  CHECK(std::abs(norm(end) / norm(start) - 1) < 1e-7);
  CHECK(std::abs(energy(zonal_mean(end)) / energy(zonal_mean(start)) - 1) > 0.01);
  // Only eddies that meet each other could make the wavenumber 3.
  CHECK(std::abs(integral(end * spherical_harmonic(fine, 4, 3))) < 1e-10);
}

TEST_CASE("an expression of fields converts to its value") {
  const auto f = sample(grid, x * z);
  const VectorField a = perp(grad(f));
  const Field<double> b = f * z;
  const double c = integral(dot(grad(f), grad(f)));
  CHECK(distance(a, sample(grid, perp(grad(x * z)))) < 1e-13);
  CHECK(distance(b, sample(grid, x * z * z)) < 1e-15);
  CHECK(c == doctest::Approx(6 * 4 * pi / 15).epsilon(1e-13));
}
