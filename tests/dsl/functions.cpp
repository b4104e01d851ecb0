// Each function in the kernel, on every instruction set, against the standard library.
#include "support/cpu.hpp"
#include "support/problems.hpp"

// The language must live beside the standard library's functions of the same names.
using namespace std;

namespace {

struct EveryWidth {
  ~EveryWidth() { spin::detail::set_vector_width(original); }
  std::size_t original = spin::detail::vector_width();
};

// 10 is no multiple of a pack, and an odd number of rows leaves a line half full.
const Grid& grid() {
  static const Grid odd(10, 12);
  return odd;
}

template <class T>
void check_kernel(const auto& expression, const Field<T>& a, const Field<T>& b,
                  const auto& formula) {
  const auto expected = pointwise(formula, a, b);
  const EveryWidth restore;
  for (const std::size_t width : {2, 4, 8}) {
    spin::detail::set_vector_width(width);
    CAPTURE(width);
    CHECK(distance(value_by_solver(expression, a, b), expected) < 1e-12);
  }
}

// The same text is read as an expression, as fields, and as numbers.
#define CHECK_FORMULA(a, b, formula)                                           \
  do {                                                                         \
    const auto generic = [](const auto& p, const auto& q) { return formula; }; \
    check_kernel(generic(u, v), a, b, generic);                                \
    CHECK(distance(generic(a, b), pointwise(generic, a, b)) < 1e-14);          \
  } while (false)

}  // namespace

TEST_CASE("a real callable adds nothing to the imaginary part of a complex unknown") {
  const Field<Z> start(Grid(16), 3.0 + 4i);
  const auto size = pointwise([](Z a) { return std::abs(a); }, u);
  CHECK(distance(tendency(u_t = size, start), sample(Grid(16), 5)) < 1e-14);
}

TEST_CASE("real functions") {
  const auto a = sample(grid(), 0.9 + 0.5 * x + 0.2 * z), b = sample(grid(), y - 0.1 * z);
  CHECK_FORMULA(a, b, sqrt(p) + 2 * exp(q) - 3 * log(p) / (1 + p));
  CHECK_FORMULA(a, b, sin(p) + 2 * cos(q) + 3 * tan(q));
  CHECK_FORMULA(a, b, sinh(p) + 2 * cosh(q) + 3 * tanh(q) - abs(q));
  CHECK_FORMULA(a, b, pow(p, q) + pow(q, 3) + pow(p, -2) + pow(p, 1.5) + pow(2, q) + pow(q, 0));
  CHECK_FORMULA(a, b, min(p, q) + 2 * max(q, 0.1) + 4 * max(-p, -q) + min(0.5, p));
  check_kernel(abs2(v) + real(u) + imag(u) + conj(v) + pow<5>(v) + pow<-3>(u) + pow<0>(v), a, b,
               [](double p, double q) { return q * q + p + q + pow(q, 5) + pow(p, -3) + 1; });
}

TEST_CASE("complex functions") {
  const auto a = sample(grid(), 0.9 + 0.5 * x + 0.7i * z), b = sample(grid(), y - 0.3i * x + 0.2i);
  CHECK_FORMULA(a, b, sqrt(p) + 2.0 * exp(q) - 3i * log(p) / (1.0 + p) + 1.0 / p);
  CHECK_FORMULA(a, b, sin(p) + 2.0 * cos(q) + 3.0 * tan(q) + sinh(p) * cosh(q) + tanh(q));
  CHECK_FORMULA(a, b, pow(p, q) + pow(q, 3) + pow(p, -2) + pow(p, 1.5) + pow(2.0, q));
  CHECK_FORMULA(a, b, abs(p) * conj(q) + real(q) / p - imag(p) + max(real(p), abs(q)) + q / abs(p));
  check_kernel(abs2(v) * u + pow<3>(u), a, b, [](Z p, Z q) { return norm(q) * p + p * p * p; });
}

TEST_CASE("the kernel sees coordinates, fields and callables at the right points") {
  const auto a = pattern_a(grid()), b = pattern_b(grid());
  const auto mix = [](double p, auto q) { return p * p - q; };
  const auto expected = sample(grid(), x + 2 * y) * a + sample(grid(), z) * b * b + a * a - b;
  CHECK(distance(value_by_solver((x + 2 * y) * u + z * b * v + pointwise(mix, u, v), a, b),
                 expected) < 1e-13);
  CHECK(distance(value_by_solver((x + 2 * y) * u + z * b * v + pointwise(mix, a, v), Field<Z>(a),
                                 Field<Z>(b)),
                 expected) < 1e-13);
}

TEST_CASE("min and max do not hide a NaN") {
  const Field<double> negative(Grid(8), -1);
  CHECK_THROWS_AS(value_by_solver(min(sqrt(u), 1), negative, negative), spin::BlowUp);
  CHECK_THROWS_AS(value_by_solver(max(1, sqrt(u)), negative, negative), spin::BlowUp);
}

TEST_CASE("sample takes expressions, with or without a grid") {
  CHECK(distance(sample(grid(), exp(1i * x) * pow<2>(y) - z / 2),
                 sample(grid(), [](double a, double b, double c) {
                   return exp(1i * a) * b * b - c / 2;
                 })) < 1e-15);
  CHECK(std::abs(sample(cos(10 * x * y))(0.6, 0.8, 0.0) - cos(4.8)) < 1e-13);
  CHECK(mean(sample(grid(), 3)) == doctest::Approx(3));
  CHECK_FAILS("is inf", sample(Grid(8), 1 / z));
}

TEST_CASE("comparisons, their logic, and where") {
  const auto a = sample(grid(), 0.9 * x + 0.213), b = sample(grid(), y - 0.131 * z + 0.0171);
  const auto formula = [](double p, double q) {
    return (p > 0 && q <= p ? std::log(p) : q) + (!(p >= 0.5) || 0.1 < q ? 2 : 0) + (p < q ? 4 : 0);
  };
  const auto written = [](const auto& p, const auto& q) {
    return where(!(p >= 0.5) || 0.1 < q, 2, 0) + where(p < q, 4, 0);
  };
  check_kernel(where(u > 0 && v <= u, log(u), v) + written(u, v), a, b, formula);
  CHECK(distance(where(a > 0 && b <= a, log(abs(a)), b) + written(a, b), pointwise(formula, a, b)) <
        1e-14);
  check_kernel(where(a > 0 && real(v) < 0, 1i * u, z > 2) + 3 * (abs(u) > 0.5), Field<Z>(a),
               Field<Z>(b), [](Z p, Z q) {
                 return (p.real() > 0 && q.real() < 0 ? 1i * p : 0) + (abs(p) > 0.5 ? 3.0 : 0.0);
               });
  CHECK(distance(sample(grid(), where(z >= 0, 1, 0) + where(z > 0, 1, 0)),
                 sample(grid(), [](double, double, double c) { return (c >= 0) + (c > 0); })) == 0);
  CHECK(
      contains(describe(u_t = lap(u) + (t < 1) + where(!(u > 0) || (x + 1 <= -y && t >= 2), 1, u)),
               "u_t = lap(u) + (t < 1) + where(!(u > 0) || (x + 1 <= -y && t >= 2), 1, u)"));
}

TEST_CASE("a condition does not hide a NaN, unless it does not depend on it") {
  const Field<double> negative(Grid(8), -1);
  CHECK_THROWS_AS(value_by_solver(where(sqrt(u) > 1, 1, 2), negative, negative), spin::BlowUp);
  CHECK(mean(value_by_solver(where(sqrt(u) > 1 && u > 0, 1, 2) + (u < 0 || log(u) < 1), negative,
                             negative)) == doctest::Approx(3));
}

TEST_CASE("complex functions have the whole range of a double") {
  const auto a = sample(grid(), 0.9 + 0.5 * x + 0.7i * z), b = sample(grid(), y - 0.3i * x + 0.2i);
  CHECK_FORMULA(a, b,
                (1e200 * p) / (1e200 * q) + (1e-200 * p) / (1e-200 * q) + 1e-170 / (1e-170 * p));
  // Not every std::complex has the range for these, so their values are spelt out.
  const auto check = [&](const auto& generic, const auto& value) {
    check_kernel(generic(u, v), a, b, value);
    CHECK(distance(generic(a, b), pointwise(value, a, b)) < 1e-14);
  };
  check(
      [](const auto& p, const auto& q) {
        return abs(1e200 * p) / 1e200 + abs(1e-200 * q) * 1e200 + 1e200 * pow(1e200 * p, -1);
      },
      [](Z p, Z q) { return abs(p) + abs(q) + 1.0 / p; });
  check([](const auto& p,
           const auto& q) { return exp(709.9 + 0.8i + 0.0 * p) / 1e308 + tanh(900.0 * p) + q; },
        [](Z, Z q) { return std::exp(709.0) / 1e308 * std::exp(709.9 - 709 + 0.8i) + 1.0 + q; });
  check_kernel(1 / (1 + exp(2000 * u)) + v, a, b,
               [](Z p, Z q) { return 1.0 / (1.0 + exp(2000.0 * p)) + q; });
}
