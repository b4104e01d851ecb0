// The slope of a function that can only be called. Neither the scale of its argument is known, nor
// where it is defined, so the step starts from the sizes along the line, and shrinks until the
// function looks straight.
#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

#include "dsl/coefficient_algebra.hpp"

namespace spin::detail {
namespace {

using std::size_t;
using Z = std::complex<double>;

double size_of(Z z) { return std::abs(z.real()) + std::abs(z.imag()); }

// The first step is 2^-17 of the argument, about the cube root of the rounding, which is best for a
// central difference. An argument near zero counts as this share of the others on its line.
constexpr int first_step_exponent = -17;
constexpr double least_share_of_typical = 0.01;

// The two one-sided differences must agree to this, or the step shrinks, so many times at most.
constexpr double straightness = 1e-4, shrinking = 32;
constexpr int most_tries = 8;

// In units of the rounding: the noise in a callable's value, and the least step.
constexpr double noise_in_value = 32, least_step = 1e5;

// A callable such as exp(a) - 1 hides the rounding of numbers near 1, which swamps a step below the
// first of these. Such a step is believed only if the next longer one agrees with it to the second.
constexpr double safe_step = 0x1p-26, agreement = 1e-6;
// The ratio of those steps. With a whole number, two rounded differences could agree by chance.
constexpr double lengthening = 31.4159;

struct Difference {
  PointFunction f;
  size_t count, operand;
  bool is_imaginary;  // the direction

  // A callable may refuse an argument that the run itself never gives it.
  Z moved(std::vector<Z>& x, double by) const {
    const Z given = x[operand];
    x[operand] += is_imaginary ? Z(0, by) : by;
    Z value = std::numeric_limits<double>::quiet_NaN();
    try {
      value = f(x.data());
    } catch (...) {
    }
    x[operand] = given;
    return value;
  }

  // From the shortest step, of h or more, that is straight and that the next one confirms. After
  // the first two, those that would be lost beside 1 are skipped.
  std::optional<Z> confirmed(std::vector<Z>& x, Z middle, double h) const {
    Z slope = 0;
    for (int tries = 0; h < safe_step * lengthening * lengthening; ++tries) {
      const Z up = moved(x, h) - middle, down = middle - moved(x, -h), next = (up + down) / (2 * h);
      if (size_of(next - slope) < agreement * size_of(slope)) return slope;
      slope = size_of(up - down) <= straightness * size_of(up + down) ? next : 0;
      h = std::max(h * lengthening, tries == 0 ? 0 : epsilon);
    }
    return {};
  }

  Z at(std::vector<Z>& x, double typical) const {
    const double size = size_of(x[operand]);
    const Z middle = moved(x, 0);
    double h = std::exp2(std::ilogb(std::max(size, least_share_of_typical * typical)) +
                         first_step_exponent);
    if (h < safe_step) {
      if (const std::optional<Z> slope = confirmed(x, middle, h)) return *slope;
    }
    for (int tries = 0;; ++tries, h /= shrinking) {
      const Z up = moved(x, h) - middle, down = middle - moved(x, -h);
      const double noise = noise_in_value * epsilon * size_of(middle);
      if (size_of(up - down) <= straightness * size_of(up + down) + noise)
        return (up + down) / (2 * h);
      // At a jump, a kink or the end of its domain, the gentler side counts.
      if (tries == most_tries || h < least_step * epsilon * size)
        return (size_of(up) < size_of(down) || std::isnan(size_of(down)) ? up : down) / h;
    }
  }

  static Z at_point(const void* self, const Z* operands) {
    const auto& difference = *static_cast<const Difference*>(self);
    std::vector<Z> x(operands, operands + difference.count);
    const double size = size_of(x[difference.operand]);
    return difference.at(x, size > 0 && std::isfinite(size) ? size : 1);
  }

  static void on_line(const void* self, size_t points, const double* const* in,
                      double* const* out) {
    const auto& difference = *static_cast<const Difference*>(self);
    const auto read = [&](size_t k, size_t i) { return Z(in[2 * k][i], in[2 * k + 1][i]); };
    double typical = 0;
    for (size_t i = 0; i < points; ++i) {
      const double size = size_of(read(difference.operand, i));
      if (std::isfinite(size)) typical = std::max(typical, size);
    }
    std::vector<Z> x(difference.count);
    for (size_t i = 0; i < points; ++i) {
      for (size_t k = 0; k < x.size(); ++k) x[k] = read(k, i);
      const Z slope = difference.at(x, typical > 0 ? typical : 1);
      out[0][i] = slope.real();
      if (difference.f.is_complex) out[1][i] = slope.imag();
    }
  }
};

}  // namespace

Slope differenced_slope(CoefficientAlgebra& c, TermId id, size_t k) {
  const Term call = c.graph().terms[id];
  const auto along = [&](bool is_imaginary) {
    const auto& f = call.get<PointFunction>();
    const auto difference =
        std::make_shared<const Difference>(Difference{f, call.operands.size(), k, is_imaginary});
    const PointFunction quotient{Difference::at_point, Difference::on_line, difference,
                                 difference.get(), f.is_complex};
    return c.finite(c.graph().add({TermKind::difference_quotient, call.operands, quotient}));
  };
  const TermId by_real = along(false);
  if (!c.is_complex(call.operands[k])) return {by_real, c.number(0)};
  const TermId half = c.scaled(0.5, by_real), by_imaginary = along(true);
  return {c.plus(half, c.scaled(Z(0, -0.5), by_imaginary)),
          c.plus(half, c.scaled(Z(0, 0.5), by_imaginary))};
}

}  // namespace spin::detail
