// Linear combinations of panels.
#pragma once

#include <complex>
#include <initializer_list>
#include <span>
#include <vector>

#include "spectral/layout.hpp"

namespace spin::detail {

/// out = base + a x + b y + c z. `base` may be null.
struct Sum {
  double* out;
  const double* base;
  double a = 0, b = 0, c = 0;
};

/// x, y and z. Those left out are zero.
struct Addends {
  const double* x;
  const double* y = nullptr;
  const double* z = nullptr;
};

/// Forms one to eight sums of the same addends in one sweep over `size` doubles, a multiple of 16.
/// At each point the addends are read first, and then the sums are taken in order. So an output
/// may be an addend, its own base, or the base of an earlier sum.
void combine(size_t size, Addends addends, std::span<const Sum> sums);

inline void combine(size_t size, Addends addends, std::initializer_list<Sum> sums) {
  combine(size, addends, std::span(sums.begin(), sums.size()));
}

/// out = Σ weights[i] terms[i]. It is none of the terms, of which there is at least one.
void add_up(size_t size, std::span<const double* const> terms, std::span<const double> weights,
            double* out);

/// The same, over a multiple of 8 doubles, where term i is terms[i * stride].
void weighted_sum(size_t size, const double* const* terms, size_t stride,
                  std::span<const double> weights, double* out);

/// A real matrix that acts on a list of panels: out_i = Σ a_ij in_j.
class PanelMatrix {
 public:
  PanelMatrix() = default;
  /// The entries go row after row.
  PanelMatrix(size_t columns, std::span<const double> entries);

  /// No output is an input.
  void apply(size_t size, std::span<const double* const> in, std::span<double* const> out) const;

 private:
  // A few rows, whose sums stay in registers; and the columns in which they are not all zero.
  struct Band {
    size_t rows;
    std::vector<size_t> columns{};
    std::vector<double> entries{};  // [column][row]
  };
  std::vector<Band> bands_;
};

/// out = a b, or out += a b, entry by entry.
void add_product(size_t count, const double* a, const double* b, double* out, bool accumulate);

/// One unknown's panel: a real part and, unless it is null, an imaginary part.
template <class Double>
struct Parts {
  Double* re;
  Double* im;
};

template <class Double>
Parts<Double> parts_at(Double* panel, size_t unknown, size_t parts, size_t size) {
  Double* re = panel + unknown * parts * size;
  return {re, parts == 2 ? re + size : nullptr};
}

/// out = a x, or out += a x. A real `out` takes the real part.
void add_multiple(size_t size, std::complex<double> a, Parts<const double> x, Parts<double> out,
                  bool accumulate);

}  // namespace spin::detail
