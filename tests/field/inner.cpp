#include <cmath>
#include <random>
#include <spin/spin.hpp>

#include "field/functions.hpp"

using spin::Field;
using spin::Grid;
using spin::inner;
using spin::linear_combination;
using spin::sample;
using spin::VectorField;

namespace {

using Real = Field<double>;
using Complex = Field<Z>;

// Every mode of the grid, the Nyquist ones included.
Complex rough_field(const Grid& grid, std::mt19937& engine) {
  std::uniform_real_distribution<double> uniform(-1, 1);
  return sample(grid, [&](double, double) { return Z{uniform(engine), uniform(engine)}; });
}

// A rigid rotation about (a, b, c).
VectorField rotation(const Grid& grid, double a, double b, double c) {
  using namespace spin::symbols;
  return sample(grid, tangent(b * z - c * y, c * x - a * z, a * y - b * x));
}

template <class A, class B>
concept HaveInner = requires(A a, B b) { spin::inner(a, b); };
template <class Weight, class X>
concept Combine = requires(Weight a, X x) { spin::linear_combination(a, x, 1, x); };

static_assert(std::same_as<decltype(inner(Real(), Real())), double>);
static_assert(std::same_as<decltype(inner(Real(), Complex())), Z>);
static_assert(!HaveInner<Real, VectorField> && !HaveInner<Real, double>);
static_assert(!HaveInner<Real, std::vector<Real>>);
static_assert(!HaveInner<std::array<Real, 2>, std::array<Real, 3>>);
static_assert(Combine<Z, Real> && Combine<int, VectorField> && !Combine<Z, VectorField>);
static_assert(!Combine<Z, std::tuple<Complex, std::vector<VectorField>>>);

}  // namespace

TEST_CASE("inner finds the finest harmonics orthonormal, as the integral of a product does not") {
  const Grid grid(96);
  const std::pair<int, int> indices[] = {{47, 0},   {45, 0},  {48, 0}, {47, 47},
                                         {47, -47}, {48, 48}, {47, 1}, {45, 1}};
  for (const auto& [l, m] : indices) {
    for (const auto& [j, k] : indices) {
      const double product = inner(spherical_harmonic(grid, l, m), spherical_harmonic(grid, j, k));
      CHECK(std::abs(product - (l == j && m == k ? 1 : 0)) < 1e-13);
    }
  }
  const auto finest = spherical_harmonic(grid, 47, 0);
  CHECK(std::abs(integral(finest * finest) - 1) > 0.5);
}

TEST_CASE("inner conjugates its first argument") {
  const Grid grid(32, 40);
  const auto f = sample(grid, [](double, double, double z) { return std::polar(1.0, z); });
  const auto g = sample(grid, [](double, double, double z) { return z; });
  const Z exact(0, 4 * pi * (std::sin(1.0) - std::cos(1.0)));  // ∫ z e^{iz}
  CHECK(std::abs(inner(g, f) - exact) < 1e-14);
  CHECK(std::abs(inner(f, g) + exact) < 1e-14);
  CHECK(std::abs(inner(f, Z(0, 2) * f) - Z(0, 8 * pi)) < 1e-13);
  CHECK(inner(Z(1, 2), Z(3, 4)) == Z(11, -2));
}

TEST_CASE("inner is exact for any series, and agrees with norm") {
  std::mt19937 engine(1);
  for (const Grid& grid : {Grid(8), Grid(10, 14), Grid(34, 16), Grid(32, 50)}) {
    const auto f = rough_field(grid, engine), g = rough_field(grid, engine);
    const Grid fine(2 * grid.n() + 2, 2 * grid.m() + 2);
    CHECK(std::abs(inner(f, g) - integral(conj(resample(f, fine)) * resample(g, fine))) < 1e-13);
    CHECK(inner(f, g) == std::conj(inner(g, f)));
    CHECK(inner(f, f) == inner(f, 1.0 * f));
    CHECK(std::abs(inner(f, f) - std::pow(norm(f), 2)) < 1e-13);
    const Z a(0.3, -2), b(1, 0.5);
    const Z combined = inner(linear_combination(a, f, b, real(g)), g);
    CHECK(std::abs(combined - conj(a) * inner(f, g) - conj(b) * inner(real(g), g)) < 1e-13);
  }
}

TEST_CASE("inner works at any scale at which its result is finite") {
  const auto f = sample(Grid(32), wave);
  const auto g = sample(Grid(32), smooth);
  const Z unit = inner(f, g);
  for (const auto& [a, b] :
       {std::pair{1e307, 1e-305}, {1e-305, 1e307}, {1e150, 1e150}, {1e-150, 1e-150}})
    CHECK(std::abs(inner(a * f, b * g) / (a * b) - unit) < 1e-14 * std::abs(unit));
  CHECK(inner(0 * f, 1e300 * g) == 0.0);
  CHECK(inner(1e-200 * f, 1e-200 * g) == 0.0);
  CHECK_FAILS("the inner product overflows", inner(1e200 * f, 1e200 * g));
  CHECK_FAILS("the inner product overflows", inner(1e200, 1e200));
}

TEST_CASE("inner of vector fields has its closed forms") {
  const Grid grid(48, 40);
  const auto a = rotation(grid, 1, 2, 3), b = rotation(grid, -2, 0.5, 1);
  CHECK(std::abs(inner(a, b) - 2 * 8 * pi / 3) < 1e-13);
  CHECK(std::abs(inner(a, a) - std::pow(norm(a), 2)) < 1e-12);
  for (const int m : {0, 1, -18, 19}) {  // of the grid's last degree
    const auto gradient = sample(grid, grad(spherical_harmonic(grid, 19, m)));
    CHECK(std::abs(inner(gradient, gradient) / (19 * 20) - 1) < 1e-13);
    CHECK(std::abs(norm(gradient) / std::sqrt(19 * 20) - 1) < 1e-13);
    CHECK(std::abs(inner(gradient, perp(gradient))) < 1e-12);
  }
}

TEST_CASE("inner of states adds up their unknowns and layers") {
  const Grid grid(16);
  const auto constant = [&](auto value) { return sample(grid, value); };
  const auto turn = rotation(grid, 0, 0, 1);
  const std::tuple a{std::vector{turn, 2 * turn}, 3, std::vector{constant(1.0), constant(2.0)},
                     std::vector{Z(0, 1), Z(2)}, constant(1.0)};
  const std::tuple b{std::vector{turn, turn}, 0.5, std::vector{constant(Z(0, 1)), constant(Z(1))},
                     std::vector{5.0, 7.0}, constant(-1.0)};
  const Z exact = 8 * pi + 1.5 + 4 * pi * Z(2, 1) + Z(14, -5) - 4 * pi;
  CHECK(std::abs(inner(a, b) - exact) < 1e-13);
  const std::array pair{constant(1.0), constant(2.0)};
  CHECK(std::abs(inner(pair, pair) - 20 * pi) < 1e-13);
  CHECK(inner(std::vector<Real>(), std::vector<Real>()) == 0);
}

TEST_CASE("linear_combination keeps the shape, and makes complex only what must be") {
  const Grid grid(16, 20);
  const auto f = sample(grid, smooth);
  const auto g = sample(grid, wave);
  const auto a = rotation(grid, 1, 0, 0), b = rotation(grid, 0, 1, 1);
  const std::tuple x{std::vector{a, b}, f, std::vector{1.0, 2.0, 3.0}, f, 1};
  const std::tuple y{std::vector{b, b}, f * f, std::vector{1.0, 0.0, -1.0}, g, 2};
  const std::tuple<std::vector<VectorField>, Real, std::vector<double>, Complex, double> sum =
      linear_combination(2, x, -0.25, y);
  const auto& [winds, real, numbers, complex, number] = sum;
  REQUIRE(winds.size() == 2);
  CHECK(max_abs(winds[0] - (2 * a - 0.25 * b)) < 1e-15);
  CHECK(max_abs(winds[1] - 1.75 * b) < 1e-15);
  CHECK(distance(real, 2 * f - 0.25 * f * f) < 1e-15);
  CHECK(numbers == std::vector{1.75, 4.0, 6.25});
  CHECK(distance(complex, 2 * f - 0.25 * g) < 1e-15);
  CHECK(number == 1.5);

  const std::array<Complex, 2> turned =
      linear_combination(Z(0, 1), std::array{f, 2 * f}, 1, std::array{f, f});
  CHECK(distance(turned[1], Z(1, 2) * f) < 1e-15);
  CHECK(distance(linear_combination(Z(1), f, 1, f), 2 * f) == 0);
  CHECK(linear_combination(Z(0, 1), 2.0, 3, Z(1, 1)) == Z(3, 5));
  CHECK(distance(linear_combination(1e300, 1e-300 * f, 1e-300, 1e300 * f), 2 * f) < 1e-14);
}

TEST_CASE("inner and linear_combination refuse states that do not match") {
  const Real f(Grid(8), 1), g(Grid(8, 10), 1);
  CHECK_FAILS("different grids, Grid(8) and Grid(8, 10)", inner(f, g));
  CHECK_FAILS("different grids", inner(VectorField(f.grid()), VectorField(g.grid())));
  CHECK_FAILS("different grids", linear_combination(1, std::vector{f, f}, 1, std::vector{f, g}));
  CHECK_FAILS("inner was given states with 2 and 1 layers;",
              inner(std::vector{f, f}, std::vector{f}));
  const std::tuple x{f, std::vector{1.0}, std::vector{1.0, 2.0}},
      y{f, std::vector{1.0, 2.0}, std::vector{1.0}};
  CHECK_FAILS("linear_combination was given states with 1 and 2 layers of unknown 1",
              linear_combination(1, x, 1, y));
  CHECK_FAILS("the weights 1 and nan", linear_combination(1, f, NAN, f));
  CHECK_FAILS("the linear combination is inf", linear_combination(1e308, f, 1e308, f));
  CHECK_FAILS("numbers 2 and 3 overflows", linear_combination(1e308, 2, 1, 3));
}
