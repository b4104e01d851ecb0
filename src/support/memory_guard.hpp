// The check that arrays will fit, before they are taken.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace spin::detail {

/// Memory that several processes may draw on: the machine's, or a cgroup's.
struct MemoryPool {
  std::uint64_t id;  ///< the same for all the processes of a node that share it
  double bytes;
  int users = 1;
};

/// This process's.
const std::vector<MemoryPool>& memory_pools();

/// The limits, in version 1 or 2, on the groups that the file `list` names and on those above them.
/// `root` is where they are mounted.
std::vector<MemoryPool> cgroup_pools(const std::string& list, const std::string& root);

/// Fails with "<what> needs 80 GB of memory, but ...; <remedy>" unless `bytes` more will fit, in an
/// equal share of each pool and under `ulimit -v`.
void require_memory(double bytes, std::string_view what, std::string_view remedy,
                    std::span<const MemoryPool> pools = memory_pools());

/// Below this, the check takes longer than the memory does.
inline constexpr double slight_bytes = 4e6;

}  // namespace spin::detail
