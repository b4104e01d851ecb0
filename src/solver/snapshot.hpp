// Everything that a solver needs to continue bit for bit, as the checkpoint code sees it.
#pragma once

#include <string>
#include <vector>

#include "field/values.hpp"
#include "spectral/arrays.hpp"

namespace spin::detail {

template <class T>
struct Named {
  std::string name;  // letters and underscores
  T value;
  int since = 1;             // the first version of the format that has it
  bool is_optional = false;  // a text that a checkpoint may lack
};

struct Snapshot {
  const Layout* layout;
  /// Texts that a checkpoint must match to be loaded, in the order they are compared.
  std::vector<Named<std::string>> identity;
  std::vector<Named<double*>> numbers;
  std::vector<Named<Modes*>> arrays;
  /// Reading replaces each with one of the same grid and parts.
  std::vector<Named<SharedValues*>> fields{};
};

/// A stored snapshot.
struct SnapshotSource {
  /// One of its texts.
  FunctionRef<std::string(const std::string& name)> identity;

  /// Fills the numbers and arrays that it has, and returns the version of its format.
  FunctionRef<int(const Snapshot&)> read;
};

}  // namespace spin::detail
