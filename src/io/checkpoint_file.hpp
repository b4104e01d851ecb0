// A Snapshot as a file. All ranks make each call together; only rank 0 touches the file.
#pragma once

#include <string>

#include "solver/snapshot.hpp"

namespace spin::detail {

/// Replaces the file at `path` in one step, or fails and leaves it as it was.
void write_checkpoint(const std::string& path, const Snapshot& snapshot);

/// Fills the numbers and arrays, bit for bit, if the file is intact and has the same identity.
/// A failure leaves the numbers as they were, but may leave the arrays partly filled. Returns the
/// version of the file's format, and leaves alone whatever is newer.
int read_checkpoint(const std::string& path, const Snapshot& snapshot);

/// One text of the identity of an intact file, or nothing if it has none of that name.
std::string read_identity(const std::string& path, const std::string& name, const Ranks& ranks);

}  // namespace spin::detail
