// A property: the tangent of every function and operator agrees with differences, at random states.
#include "support/tangent.hpp"

namespace {

constexpr double agreement = 1e-6;
constexpr std::uint64_t seeds[] = {10, 20, 30};

// Between about 0.5 and 1.5.
Field<double> near_one(std::uint64_t seed) {
  return 1 + 0.5 * tanh(random_field(Grid(24), 3, seed));
}
Field<Z> complex_near_one(std::uint64_t seed) {
  return near_one(seed) + 1i * (near_one(seed + 5) - 0.9);
}

void check_real(const auto& a, const auto& b) {
  const System pde{u_t = a, v_t = b};
  INFO(describe(pde));
  for (const auto seed : seeds) {
    CHECK(tangent_error(pde, std::array{near_one(seed), near_one(seed + 1)},
                        std::array{near_one(seed + 2), near_one(seed + 3)}) < agreement);
  }
}

void check_complex(const auto& a, const auto& b) {
  const System pde{u_t = a, v_t = b};
  INFO(describe(pde));
  for (const auto seed : seeds) {
    CHECK(tangent_error(pde, std::array{complex_near_one(seed), complex_near_one(seed + 1)},
                        std::array{complex_near_one(seed + 2), complex_near_one(seed + 3)}) <
          agreement);
  }
}

void check_both(const auto& a, const auto& b) {
  check_real(a, b);
  check_complex(a, b);
}

}  // namespace

TEST_CASE("the tangent of arithmetic and powers") {
  check_both(u * v - u / (v + t) + -v * x + pow<3>(u) - pow<-2>(v * t),
             pow(u, 2.5) + pow(v, 4) * pow(2, u) + pow(u, v * t) + pow(u, 1) + pow(v, 0) +
                 near_one(7) * u);
}

TEST_CASE("the tangent of the elementary functions") {
  check_both(exp(u * t) + sqrt(v) * log(u + v) + sin(u * v) + 2 * cos(v - t),
             tan(u / 2) + sinh(v) * cosh(u) + tanh(u - v * z));
}

TEST_CASE("the tangent of functions that are linear only over the reals") {
  check_both(u * abs2(u) + abs(u * v) + conj(u * conj(v)) * t,
             real(u * v) * imag(u * u) + abs2(abs(v) - t) + imag(real(u)));
  check_complex(1i * lap(abs2(u)) * conj(v), (2.0 + 1i) * conj(lap(u * conj(v))));
}

TEST_CASE("the tangent of switches follows the branch that is taken") {
  check_real(where(u > v && !(z > 0.3), sqrt(u - v + 0.01), u * t) + min(u * u, v) + max(v, 1),
             where(u < 0 || u >= 9, log(-u), v * v) + (u <= v) * u + abs(u - 1));
  check_complex(where(real(u) > 1, u * conj(v), 2), max(abs(u), real(v)));
}

TEST_CASE("the tangent of a callable is differenced") {
  check_both(
      pointwise([](auto a, auto b, double c) { return std::atan(a * b / 4.0) * c; }, u, v, z),
      pointwise([](auto a, double time) { return std::abs(a) * std::cos(3 * time); }, v, t));
  // At any scale, and where it refuses a part of the line.
  const auto tiny = pointwise([](double a) { return std::sin(1e30 * a); }, 1e-30 * (u - 1));
  const auto positive = pointwise(
      [](double a) { return a > 0 ? std::log(a) : throw std::domain_error(""); }, exp(-15 * v));
  check_real(tiny + pointwise([](double a) { return std::tanh(a - 1e3); }, u + 999), positive);
}

TEST_CASE("the tangent of derivatives of scalars") {
  check_both(v * lap(u * u * t) + inv_lap(u * v) + d_lambda(u * v) * u + lap(x * cos(t)),
             div(u * v * grad(lap(v)) / (2 + z)) + jacobian(u * t, v) + u * jacobian(u, v) +
                 dot(grad(u), grad(u * v)));
}

TEST_CASE("the tangent of vector calculus") {
  const Grid grid(24);
  const auto other = flow_b(grid);
  const System pde{
      ddt(wind) = -advect(wind, wind) + advect(other, wind) * t + u * lap(wind) +
                  solenoidal(u * perp(wind)) + inv_lap(abs2(wind) * other) +
                  where(z > 0.1, u * wind, grad(u * u)) + tangent(u, u * u, t),
      u_t = div(u * wind) + curl(wind / u) + cross(wind, grad(u)) + advect(wind, u) + abs(wind)};
  for (const auto seed : seeds) {
    const auto state = [&](std::uint64_t s) {
      return std::tuple{sample(grid, other + grad(near_one(s)) + perp(grad(near_one(s + 1)))),
                        near_one(s + 2)};
    };
    CHECK(tangent_error(pde, state(seed), state(seed + 4)) < agreement);
  }
}

TEST_CASE("a slope that is not finite does not stop a run") {
  const Grid grid(16);
  const Options options{.t_end = 1, .tolerance = 1e-8, .scheme = Scheme::rosenbrock4};
  CHECK(max_abs(solve(ddt(wind) = -abs(wind) * wind, spin::VectorField(grid), options)) == 0);
  CHECK(distance(solve(u_t = sqrt(t) + 0 * sqrt(abs(u)), Field<double>(grid), options),
                 sample(grid, 2.0 / 3)) < 1e-6);
}
