#include "support/memory.hpp"

#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <limits>
#include <new>
#include <string>

#include "support/message.hpp"

namespace spin::detail {
namespace {

constexpr std::size_t cache_line = 64;
constexpr std::size_t huge_page = std::size_t{2} << 20U;

double limit_in_file(const std::string& path) {
  double bytes = 0;
  return std::ifstream(path) >> bytes ? bytes : std::numeric_limits<double>::infinity();
}

// Containers and batch systems set their limit on the process's cgroup, or on one above it.
double cgroup_limit() {
  double limit = limit_in_file("/sys/fs/cgroup/memory/memory.limit_in_bytes");
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    if (!line.starts_with("0::/")) continue;
    for (std::string group = line.substr(3);; group.erase(group.rfind('/'))) {
      limit = std::min(limit, limit_in_file("/sys/fs/cgroup" + group + "/memory.max"));
      if (group.empty()) break;
    }
  }
  return limit;
}

// Arrays that are swept together start at different offsets, so as to use different cache sets.
std::size_t next_stagger() {
  static std::atomic<std::size_t> count = 0;
  return count++ % 64 * 67 * cache_line;
}

}  // namespace

double memory_limit() {
  static const double machine =
      std::min(cgroup_limit(), static_cast<double>(sysconf(_SC_PHYS_PAGES)) *
                                   static_cast<double>(sysconf(_SC_PAGESIZE)));
  rlimit address_space{};
  if (getrlimit(RLIMIT_AS, &address_space) != 0) return machine;
  return std::min(machine, static_cast<double>(address_space.rlim_cur));
}

void require_memory(double bytes, std::string_view what, std::string_view remedy) {
  if (bytes <= memory_limit()) return;
  fail(what, " needs ", bytes_text(bytes), " of memory, but this process can have only ",
       bytes_text(memory_limit()), "; ", remedy);
}

Buffer::Buffer(std::size_t size) : size_(size) {
  const std::size_t bytes = round_up(size * sizeof(double), cache_line);
  if (bytes == 0) return;
  if (bytes < huge_page / 2) {
    data_.reset(static_cast<double*>(std::aligned_alloc(cache_line, bytes)));
    if (!data_) throw std::bad_alloc();
    std::memset(data_.get(), 0, bytes);
    return;
  }
  const std::size_t stagger = next_stagger();
  const std::size_t mapped = bytes + stagger + 2 * huge_page;
  void* mapping = mmap(nullptr, mapped, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapping == MAP_FAILED) throw std::bad_alloc();  // NOLINT(performance-no-int-to-ptr)
  const auto address = reinterpret_cast<std::uintptr_t>(mapping);
  char* start = static_cast<char*>(mapping) + (round_up(address, huge_page) - address);
#ifdef MADV_HUGEPAGE
  // A tail of less than half a huge page stays on small pages, where it wastes nothing.
  madvise(start, (bytes + stagger + huge_page / 2) / huge_page * huge_page, MADV_HUGEPAGE);
#endif
  data_ = {reinterpret_cast<double*>(start + stagger), Release{mapping, mapped}};
}

void Buffer::Release::operator()(double* data) const {
  if (mapping != nullptr) {
    munmap(mapping, mapped_bytes);
  } else {
    std::free(data);
  }
}

}  // namespace spin::detail
