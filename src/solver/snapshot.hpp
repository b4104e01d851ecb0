// Everything that a solver needs to continue bit for bit, as the checkpoint code sees it.
#pragma once

#include <string>
#include <vector>

#include "spectral/arrays.hpp"

namespace spin::detail {

template <class T>
struct Named {
  std::string name;  // letters and underscores
  T value;
};

struct Snapshot {
  const Layout* layout;
  /// Texts that a checkpoint must match to be loaded, in the order they are compared.
  std::vector<Named<std::string>> identity;
  std::vector<Named<double*>> numbers;
  std::vector<Named<Modes*>> arrays;
};

}  // namespace spin::detail
