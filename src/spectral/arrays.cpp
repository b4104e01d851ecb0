#include "spectral/arrays.hpp"

#include <algorithm>

namespace spin::detail {

Mixed::Mixed(const Layout& layout, size_t parts) : layout_(&layout), own_(layout, parts) {
  const Range& mine = layout.my_panels;
  const size_t block = layout.my_rows.count * row_size;
  others_ = Buffer((layout.panels - mine.count) * parts * block);
  const auto offset_in_others = [&](size_t panel) {
    return (panel < mine.end() ? panel : panel - mine.count) * parts * block;
  };

  for (size_t part = 0; part < parts; ++part) {
    for (size_t p = 0; p < layout.panels; ++p) {
      starts_.push_back(mine.contains(p) ? own_.panel(p, part) + layout.my_rows.first * row_size
                                         : others_.data() + offset_in_others(p) + part * block);
    }
  }

  const Ranks& ranks = *layout.ranks;
  std::vector<Blocks> by_panel(ranks.size()), by_row(ranks.size());
  for (size_t r = 0; r < ranks.size(); ++r) {
    if (r == ranks.rank()) continue;
    const Range rows = layout.rows_of(r), panels = layout.panels_of(r);
    by_panel[r] = {rows.first * row_size, mine.count * parts, rows.count * row_size,
                   layout.panel_size};
    by_row[r] = {offset_in_others(panels.first), panels.count * parts, block, block};
  }
  exchange_ = ranks.plan(by_panel, by_row);
}

Line Mixed::line(size_t i) const {
  const auto row = [&](size_t part, size_t local) {
    return MixedRow{&starts_[part * layout_->panels], local * row_size,
                    layout_->my_rows.first + local};
  };
  if (own_.parts() == 2) return {row(0, i), row(1, i)};
  return {row(0, 2 * i), row(0, std::min(2 * i + 1, layout_->my_rows.count - 1))};
}

void Mixed::to_rows() {
  if (exchange_) exchange_->forth(own_.panel(layout_->my_panels.first), others_.data());
}

void Mixed::to_panels() {
  if (exchange_) exchange_->back(own_.panel(layout_->my_panels.first), others_.data());
}

std::vector<double> numbers_of(const Layout& layout, const Modes& modes) {
  std::vector<double> numbers(modes.numbers());
  for (size_t i = 0; layout.my_panels.contains(0) && i < numbers.size(); ++i)
    numbers[i] = *modes.panel(0, modes.parts() + i);
  if (!numbers.empty()) layout.ranks->reduce(numbers, Ranks::Reduce::sum);
  return numbers;
}

double array_bytes(const Layout& layout, size_t parts) {
  const size_t panels = (layout.panels - 1) / layout.ranks->size() + 1;
  return static_cast<double>(panels * parts) * static_cast<double>(layout.panel_size) *
         sizeof(double);
}

}  // namespace spin::detail
