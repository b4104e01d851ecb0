// Between a run and the snapshot that a checkpoint holds.
#pragma once

#include "solver/driver.hpp"

namespace spin::detail {

void save_run(const Context& run, Driver& driver, FunctionRef<void(const Snapshot&)> write);

/// If it throws, nothing changes.
void restore_run(const Context& run, Driver& driver, const SnapshotSource& source);

/// The values that the inputs have in a checkpoint, among those of the other supplies.
std::vector<Datum> saved_inputs(const Context& run, Driver& driver, const SnapshotSource& source);

}  // namespace spin::detail
