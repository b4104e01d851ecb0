// A grid's Nyquist mode is the cosine e^{iN·} + e^{-iN·}, halved. So it is halved on the way to a
// finer grid, and a mode that becomes the Nyquist mode keeps its cosine, doubled.
#include <algorithm>
#include <spin/field/calculus.hpp>
#include <spin/field/vector_field.hpp>

#include "field/values.hpp"
#include "spectral/laplacian.hpp"

namespace spin {
namespace {

using namespace detail;

double factor_in_theta(size_t j, size_t k, const Layout& from, const Layout& to) {
  if (!has_mode(j, k, to.m)) return 0;
  if (from.m == to.m) return 1;
  return j == from.m / 2 ? 0.5 : j == to.m / 2 ? 2 : 1;
}

double factor_in_lambda(size_t k, size_t plane, const Layout& from, const Layout& to) {
  if (2 * k > std::min(from.n, to.n)) return 0;
  if (from.n == to.n) return 1;
  return k == from.n / 2 ? 0.5 : k != to.n / 2 ? 1 : plane == k % 2 ? 2 : 0;
}

// With flipped parity, the grid must be no coarser in either direction.
SharedValues resampled(const Values& values, const Grid& grid, Parity parity = Parity::natural) {
  const Spectrum source(values, {}, parity);
  const size_t flip = parity == Parity::flipped ? 1 : 0;
  Spectrum target(grid, values.parts);
  const Layout &from = source.layout(), &to = target.layout();
  std::vector<double> block(std::min(from.panel_size, to.panel_size));
  for (size_t panel = 0; panel < std::min(from.panels, to.panels); ++panel) {
    for (size_t part = 0; part < values.parts; ++part) {
      if (from.my_panels.contains(panel)) {
        std::copy_n(source.modes.panel(panel, part), block.size(), block.begin());
      } else {
        std::fill(block.begin(), block.end(), 0.0);
      }
      from.ranks->reduce(block, Ranks::Reduce::sum);  // from the rank that has it to all
      if (!to.my_panels.contains(panel)) continue;
      double* modes = target.modes.panel(panel, part);
      for (size_t i = 0; i < block.size(); ++i) {
        const size_t k = panel * lanes + i % lanes;
        modes[i] = block[i] * factor_in_theta(i / row_size, k + flip, from, to) *
                   factor_in_lambda(k, i / lanes % 2, from, to);
      }
    }
  }
  return target.to_values("the resampled field", parity);
}

}  // namespace

template <Scalar T>
Field<T> resample(const Field<T>& f, const Grid& grid) {
  return grid == f.grid() ? f : Field<T>(resampled(*shared_values(f), grid));
}

// A finer grid holds the series of east and north exactly. Cutting those short would tear the field
// at the poles, so for a coarser one the Cartesian components are cut.
VectorField resample(const VectorField& a, const Grid& grid) {
  if (grid == a.grid()) return a;
  if (grid.n() >= a.grid().n() && grid.m() >= a.grid().m()) {
    const auto refined = [&](const Field<double>& part) {
      return Field<double>(resampled(*shared_values(part), grid, Parity::flipped));
    };
    return VectorField(Components{refined(components_of(a).east), refined(components_of(a).north)});
  }
  const auto& [x, y, z] = cartesian_of(a);
  return from_cartesian({resample(x, grid), resample(y, grid), resample(z, grid)});
}

template Field<double> resample(const Field<double>&, const Grid&);
template Field<std::complex<double>> resample(const Field<std::complex<double>>&, const Grid&);

}  // namespace spin
