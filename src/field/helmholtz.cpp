// (cT + TL) u = T f. For c > 0 the matrix is indefinite, so unlike the shifted solve this pivots.
#include <array>
#include <cmath>
#include <spin/field/calculus.hpp>

#include "field/values.hpp"
#include "spectral/laplacian.hpp"
#include "support/message.hpp"

namespace spin {
namespace {

using namespace detail;
using Z = std::complex<double>;

// A row of a tridiagonal system during elimination: three entries from the first that is not yet
// eliminated, and a right-hand side for each plane of the panel.
struct Equation {
  std::array<Z, 3> entries;
  std::array<Z, 2> right;
};

// The modes j = first, first + 2, ... of one wavenumber, as part 0 + i part 1.
class Chain {
 public:
  Chain(const Layout& layout, size_t parts, double* panel, size_t k, size_t first)
      : layout_(layout), parts_(parts), lane_(panel + k % lanes), k_(k) {
    for (size_t j = first; j < layout.rows; j += 2) {
      if (has_mode(j, k, layout.m)) modes_.push_back(j);
    }
  }

  void solve(Z c) {
    std::vector<Equation> rows;
    for (size_t i = 0; i < modes_.size(); ++i) rows.push_back(equation(i, c));
    for (size_t i = 0; i + 1 < rows.size(); ++i) {
      Equation &pivot = rows[i], &next = rows[i + 1];
      if (std::norm(next.entries[0]) > std::norm(pivot.entries[0])) std::swap(pivot, next);
      const Z factor = next.entries[0] / pivot.entries[0];
      next = {{next.entries[1] - factor * pivot.entries[1],
               next.entries[2] - factor * pivot.entries[2], 0},
              {next.right[0] - factor * pivot.right[0], next.right[1] - factor * pivot.right[1]}};
    }
    for (size_t plane = 0; plane < 2; ++plane) {
      for (size_t i = rows.size(); i-- > 0;) {
        const auto& [entries, right] = rows[i];
        set(i, plane,
            (right[plane] - entries[1] * get(i + 1, plane) - entries[2] * get(i + 2, plane)) /
                entries[0]);
      }
    }
  }

 private:
  [[nodiscard]] Equation equation(size_t i, Z c) const {
    const auto [t, tl] = folded_row(modes_[i], k_, layout_.m);
    const Z lower = c * t.lower + tl.lower, diagonal = c * t.diagonal + tl.diagonal,
            upper = c * t.upper + tl.upper;
    Equation row{{lower, diagonal, upper}, {}};
    if (i == 0) row.entries = {diagonal, upper, 0};
    for (size_t plane = 0; plane < 2; ++plane) {
      row.right[plane] = t.diagonal * get(i, plane) + t.upper * get(i + 1, plane) +
                         (i > 0 ? t.lower * get(i - 1, plane) : 0);
    }
    return row;
  }

  [[nodiscard]] Z get(size_t i, size_t plane) const {
    if (i >= modes_.size()) return 0;
    const double* at = lane_ + modes_[i] * row_size + plane * lanes;
    return {at[0], parts_ == 2 ? at[layout_.panel_size] : 0};
  }

  void set(size_t i, size_t plane, Z value) {
    double* at = lane_ + modes_[i] * row_size + plane * lanes;
    at[0] = value.real();
    if (parts_ == 2) at[layout_.panel_size] = value.imag();
  }

  const Layout& layout_;
  size_t parts_;
  double* lane_;
  size_t k_;
  std::vector<size_t> modes_;
};

SharedValues solve_helmholtz(const Values& f, Z c) {
  check_helmholtz_shift(c);
  Spectrum spectrum(f);
  const Layout& layout = f.layout();
  spectrum.transform.for_panels([&](Task task) {
    for (size_t l = 0; l < layout.lanes_used(task.panel); ++l) {
      for (size_t first = 0; first < 2; ++first) {
        Chain(layout, f.parts, spectrum.modes.panel(task.panel), task.panel * lanes + l, first)
            .solve(c);
      }
    }
  });
  return spectrum.to_values("the solution of Helmholtz's equation");
}

}  // namespace

void detail::check_helmholtz_shift(Z c) {
  if (!std::isfinite(std::abs(c))) fail("helmholtz was given c = ", exact(c), "; give a finite c");
  const double l = std::round(std::sqrt(0.25 + std::max(c.real(), 0.0)) - 0.5);
  const double eigenvalue = l * (l + 1);
  if (std::abs(c - eigenvalue) > 1e-8 * std::max(eigenvalue, 1.0)) return;
  fail("helmholtz has no unique solution for c = ", exact(c), ", at or next to l(l+1) for l = ", l,
       l == 0 ? "; use poisson for c = 0" : "; move c away from it");
}

template <Scalar T>
Field<T> helmholtz(const Field<T>& f, double c) {
  return Field<T>(solve_helmholtz(*shared_values(f), c));
}

Field<Z> helmholtz(const Field<Z>& f, Z c) {
  return Field<Z>(solve_helmholtz(*shared_values(f), c));
}

template Field<double> helmholtz(const Field<double>&, double);
template Field<Z> helmholtz(const Field<Z>&, double);

}  // namespace spin
