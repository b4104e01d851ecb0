#include "support/memory.hpp"

#include <sys/mman.h>

#include <atomic>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <new>

namespace spin::detail {
namespace {

constexpr std::size_t cache_line = 64;
constexpr std::size_t huge_page = std::size_t{2} << 20U;

// Arrays that are swept together start at different offsets, so as to use different cache sets.
std::size_t next_stagger() {
  static std::atomic<std::size_t> count = 0;
  return count++ % 64 * 67 * cache_line;
}

}  // namespace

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
