// The slope of a function that can only be called. Neither the scale of its argument is known, nor
// where it is defined, so the step starts from the sizes along the line, and shrinks until the
// function looks straight.
#include <algorithm>
#include <cmath>
#include <limits>

#include "dsl/partials.hpp"
#include "support/message.hpp"

namespace spin::detail {
namespace {

using std::size_t;
using Z = std::complex<double>;

double size_of(Z z) { return std::abs(z.real()) + std::abs(z.imag()); }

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

  Z at(std::vector<Z>& x, double typical) const {
    const double size = size_of(x[operand]);
    const Z middle = moved(x, 0);
    double h = std::exp2(std::ilogb(std::max(size, 0.01 * typical)) - 17);
    for (int tries = 0;; ++tries, h /= 32) {
      const Z up = moved(x, h) - middle, down = middle - moved(x, -h);
      const double noise = 32 * epsilon * size_of(middle);
      if (size_of(up - down) <= 1e-4 * size_of(up + down) + noise) return (up + down) / (2 * h);
      // At a jump, a kink or the end of its domain, the gentler side counts.
      if (tries == 8 || h < 1e5 * epsilon * size)
        return (size_of(up) < size_of(down) || std::isnan(size_of(down)) ? up : down) / h;
    }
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

Slope differenced_partial(CoefficientAlgebra& c, TermId id, size_t operand) {
  const auto along = [&](bool is_imaginary) {
    Term term = c.problem().terms[id];
    term.name = text("slope ", operand, is_imaginary ? "i of " : " of ", term.name);
    term.function = {.on_line = Difference::on_line,
                     .callable = std::make_shared<const Difference>(
                         Difference{term.function, term.operands.size(), operand, is_imaginary}),
                     .is_complex = term.function.is_complex};
    return c.finite(c.problem().add(term));
  };
  const TermId by_real = along(false);
  if (!c.is_complex(c.problem().terms[id].operands[operand])) return {by_real, c.number(0)};
  const TermId half = c.scaled(0.5, by_real), by_imaginary = along(true);
  return {c.plus(half, c.scaled(Z(0, -0.5), by_imaginary)),
          c.plus(half, c.scaled(Z(0, 0.5), by_imaginary))};
}

}  // namespace spin::detail
