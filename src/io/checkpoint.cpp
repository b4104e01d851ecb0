#include <spin/solver/run.hpp>

#include "io/checkpoint_file.hpp"
#include "solver/simulation.hpp"

namespace spin::detail {

void Run::save_checkpoint(const std::string& path) const {
  simulation().save([&](const Snapshot& snapshot) { write_checkpoint(path, snapshot); });
}

void Run::load_checkpoint(const std::string& path) {
  to_move().restore([&](const Snapshot& snapshot) { read_checkpoint(path, snapshot); });
}

}  // namespace spin::detail
