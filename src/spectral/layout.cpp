#include "spectral/layout.hpp"

#include <algorithm>
#include <utility>

namespace spin::detail {
namespace {

Range share(size_t items, size_t rank, size_t ranks) {
  const size_t first = items * rank / ranks;
  return {first, items * (rank + 1) / ranks - first};
}

}  // namespace

Layout::Layout(size_t n, size_t m, std::shared_ptr<const Ranks> ranks)
    : n(n),
      m(m),
      rows(m / 2 + 1),
      panels(n / 2 / lanes + 1),
      panel_size(rows * row_size),
      ranks(std::move(ranks)),
      my_rows(rows_of(this->ranks->rank())),
      my_panels(panels_of(this->ranks->rank())) {}

Range Layout::rows_of(size_t rank) const {
  const Range pairs = share((rows + 1) / 2, rank, ranks->size());
  return {2 * pairs.first, std::min(2 * pairs.end(), rows) - 2 * pairs.first};
}

Range Layout::panels_of(size_t rank) const { return share(panels, rank, ranks->size()); }

size_t Layout::lanes_used(size_t panel) const { return std::min(lanes, n / 2 + 1 - panel * lanes); }

}  // namespace spin::detail
