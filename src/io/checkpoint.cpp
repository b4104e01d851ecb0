#include <spin/solver/run.hpp>

#include "io/checkpoint_file.hpp"
#include "solver/simulation.hpp"

namespace spin::detail {

void Run::save_checkpoint(const std::string& path) const {
  simulation().save([&](const Snapshot& snapshot) { write_checkpoint(path, snapshot); });
}

void Run::load_checkpoint(const std::string& path) {
  Simulation& run = to_move();
  const auto identity = [&](const std::string& name) {
    return read_identity(path, name, run.ranks());
  };
  const auto read = [&](const Snapshot& snapshot) { return read_checkpoint(path, snapshot); };
  run.restore({identity, read});
}

}  // namespace spin::detail
