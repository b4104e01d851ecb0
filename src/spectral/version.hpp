// Whether a cache that is keyed on the version of some modes still holds.
#pragma once

#include "spectral/arrays.hpp"

namespace spin::detail {

/// All ranks call it together, and get one answer. A rank with no panels writes to none, so it
/// must learn of a change from the others.
inline bool has_version(const Modes& u, std::uint64_t version, const Layout& layout) {
  const bool is_same = u.version() == version;
  if (layout.panels >= layout.ranks->size()) return is_same;
  return layout.ranks->max(is_same ? 0 : 1) == 0;
}

}  // namespace spin::detail
