#include "spectral/sizes.hpp"

#include <algorithm>
#include <cmath>

#include "spectral/measures.hpp"

namespace spin::detail {
namespace {

// Returns the mean, from the mixed form of the first panel.
double take_out_mean(std::span<const double> weights, double* mixed) {
  const double first = mixed[0];  // so that a constant leaves exactly zero
  double rest = 0;
  for (size_t p = 0; p < weights.size(); ++p)
    rest += weights[p] / 2 * (mixed[p * row_size] - first);
  for (size_t p = 0; p < weights.size(); ++p)
    mixed[p * row_size] = mixed[p * row_size] - first - rest;
  return first + rest;
}

double norm_of_panel(const Layout& layout, size_t panel, std::span<const double> weights,
                     const double* mixed) {
  const auto scaled = [&](double scale) {
    return std::sqrt(integral_of_product(layout, panel, weights, mixed, mixed, scale)) / scale;
  };
  const double norm = scaled(1);
  return norm < 1e-140 ? scaled(0x1p600) : norm < 1e140 ? norm : scaled(0x1p-600);
}

double hypotenuse(std::span<const double> sides) {
  double longest = 0, sum = 0;
  for (const double side : sides) longest = side <= longest ? longest : side;
  for (const double side : sides) sum += side == 0 ? 0 : (side / longest) * (side / longest);
  return longest * std::sqrt(sum);
}

}  // namespace

std::vector<Size> sizes_of(const Transform& transform, std::span<const double> weights,
                           size_t count, size_t parts, MixedPanel panel_of) {
  const Layout& layout = transform.layout();
  const size_t all = count * parts, means = all * layout.panels;
  std::vector<double> found(means + all);  // norms as [part][panel], and then means
  transform.for_panels([&](Task task) {
    for (size_t part = 0; part < all; ++part) {
      double* mixed = panel_of(task, part);
      if (task.panel == 0) found[means + part] = take_out_mean(weights, mixed);
      found[part * layout.panels + task.panel] = norm_of_panel(layout, task.panel, weights, mixed);
    }
  });
  layout.ranks->reduce(found, Ranks::Reduce::sum);
  std::vector<Size> sizes;
  for (size_t part = 0; part < all; part += parts) {
    sizes.push_back({{found[means + part], parts == 2 ? found[means + part + 1] : 0},
                     hypotenuse({&found[part * layout.panels], parts * layout.panels})});
  }
  return sizes;
}

Products products_of(const Transform& transform, const Modes& a, const Modes& b,
                     std::span<const double> units) {
  const Layout& layout = transform.layout();
  std::vector<double> products(3 * layout.panels);  // a·a, a·b and b·b, as [which][panel]
  transform.for_panels([&](Task task) {
    vectorised([&]<size_t W>() SPIN_INLINE_LAMBDA {
      Pack<W> aa{}, ab{}, bb{};
      for (size_t part = 0, parts = a.parts() + a.numbers(); part < parts; ++part) {
        const double scale = 1 / units[part * units.size() / parts];
        const double *first = a.panel(task.panel, part), *second = b.panel(task.panel, part);
        for (size_t at = 0; at < a.extent(part).count; at += W) {
          const auto x = scale * Pack<W>::load(first + at), y = scale * Pack<W>::load(second + at);
          aa = aa + x * x;
          ab = ab + x * y;
          bb = bb + y * y;
        }
      }
      products[task.panel] = aa.sum();
      products[layout.panels + task.panel] = ab.sum();
      products[2 * layout.panels + task.panel] = bb.sum();
    });
  });
  const auto total = [&](size_t which) {
    return ordered_sum(*layout.ranks, {&products[which * layout.panels], layout.panels});
  };
  return {total(0), total(1), total(2)};
}

}  // namespace spin::detail
