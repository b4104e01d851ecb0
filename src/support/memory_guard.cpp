#include "support/memory_guard.hpp"

#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>

#include "support/message.hpp"

namespace spin::detail {
namespace {

double page() { return static_cast<double>(sysconf(_SC_PAGESIZE)); }

// In bytes; or zero, where the system does not say.
struct Usage {
  Usage() {
    std::ifstream("/proc/self/statm") >> mapped >> resident;
    mapped *= page();
    resident *= page();
  }

  double mapped = 0, resident = 0;
};

// A container may give different groups one path, so a group is known by its inode.
void add_limits(const std::string& root, std::string group, const char* name,
                std::vector<MemoryPool>& pools) {
  if (group == "/") group.clear();
  for (;; group.erase(group.rfind('/'))) {
    const std::string folder = root + group;
    struct stat status{};
    double bytes = 0;
    if (std::ifstream(folder + name) >> bytes && ::stat(folder.c_str(), &status) == 0)
      pools.push_back({static_cast<std::uint64_t>(status.st_ino), bytes});
    if (group.empty()) break;
  }
}

}  // namespace

// Each line is number:controllers:path.
std::vector<MemoryPool> cgroup_pools(const std::string& list, const std::string& root) {
  std::vector<MemoryPool> pools;
  std::ifstream groups(list);
  for (std::string line; std::getline(groups, line);) {
    const std::size_t first = line.find(':'), second = line.find(":/", first + 1);
    if (second == std::string::npos) continue;
    const std::string controllers = line.substr(first + 1, second - first - 1),
                      group = line.substr(second + 1);
    if (controllers.empty()) add_limits(root, group, "/memory.max", pools);
    if (text(",", controllers, ",").find(",memory,") != std::string::npos)
      add_limits(root + "/memory", group, "/memory.limit_in_bytes", pools);
  }
  return pools;
}

const std::vector<MemoryPool>& memory_pools() {
  static const std::vector<MemoryPool> pools = [] {
    std::vector<MemoryPool> found = cgroup_pools("/proc/self/cgroup", "/sys/fs/cgroup");
    found.push_back({0, static_cast<double>(sysconf(_SC_PHYS_PAGES)) * page()});
    return found;
  }();
  return pools;
}

void require_memory(double bytes, std::string_view what, std::string_view remedy,
                    std::span<const MemoryPool> pools) {
  if (bytes < slight_bytes) return;
  const Usage usage;
  const auto require = [&](double limit, double used, int users, const char* whose) {
    const double share = limit / users;
    if (bytes <= share - used) return;
    fail(what, " needs ", bytes_text(bytes), " of memory", users > 1 ? " on each rank" : "",
         ", but this process can have only ", bytes_text(std::max(share - used, 0.0)),
         " more, of the ", bytes_text(limit), " that ", whose,
         users > 1 ? text(" for the ", users, " ranks on this node") : "", "; ", remedy);
  };
  rlimit address_space{};
  if (getrlimit(RLIMIT_AS, &address_space) == 0)
    require(static_cast<double>(address_space.rlim_cur), usage.mapped, 1, "ulimit -v allows");
  const MemoryPool& least = *std::min_element(
      pools.begin(), pools.end(),
      [](const auto& a, const auto& b) { return a.bytes / a.users < b.bytes / b.users; });
  require(least.bytes, usage.resident, least.users,
          least.id == 0 ? "the machine has" : "its cgroup allows");
}

}  // namespace spin::detail
